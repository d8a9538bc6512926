-- The TFR had the make-up at each age stayed as it was in one year, in which it equals the crude TFR.
-- Each group has its own rate at each age, but one of under 25 woman-years speaks for no more women
-- than it has, and the model's rate fills the rest. NULL for a year with births at an age that the reference year lacks.
create or replace macro tfr_for_mix_of_year(analysis_name, reference_year) as table
with cells as (
    select *, exposure / sum(exposure) over (partition by year, age) as own_share
    from survey.fitted_cells
    where analysis = analysis_name
),

reference as (
    select age, age_width, pattern, profile_level, risk, own_share as share
    from cells
    inner join survey.group_risks using (analysis, pattern)
    where reference_year >= year and reference_year < year + year_span
),

profiles as (
    select level as profile_level, year, age, rate_standardized as profile_rate
    from standardized_rates_by_level
    where analysis = analysis_name
),

weighted as (
    select
        year,
        case when is_thin then least(own_share, share) when not is_thin then share else 0 end as observed,
        risk * if(profile_level is null, rate_standardized, profile_rate) as modelled,
        age_width * case
            when rates.births = 0 then 0
            when observed = share then share * own_rate
            else observed * coalesce(own_rate, 0) + (share - observed) * modelled
        end as births_per_woman
    from standardized_rates as rates
    left join reference using (age, age_width)
    left join cells using (year, age, age_width, pattern)
    left join profiles using (profile_level, year, age)
    where rates.analysis = analysis_name
),

sums as (
    select year, case when count(births_per_woman) = count(*) then sum(births_per_woman) end as total
    from weighted
    group by year
)

select
    analysis, year, year_span, tfr_crude,
    case
        when not exists (select 1 from reference)
            then error(concat('Analysis ', analysis_name, ' has no year ', reference_year, '.'))
        when tfr_crude is not null then total
    end as tfr
from standardized_tfr
inner join sums using (year)
where analysis = known_analysis(analysis_name)
order by year
