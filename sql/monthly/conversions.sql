-- What turns a year's births by month into its TFR: observed where there is a TFR, and carried on from
-- the last of those, the base year, to the year after the last month. After ten years it would be a guess.
-- key: source, population, year
-- requires: facts.monthly
with last_months as (
    select source, population, max(year) as last_year from monthly.years group by source, population
),

tfrs as (
    select source, population, year, tfr from period.moments where birth_order = 0 and year_span = 1
),

by_age as (
    select source, population, year, births as births_by_age from period.years
),

-- The months may differ in scope from the births by age, so they are their own measure where they can be.
observed as (
    select
        source, population, year, last_year, tfr, basis, has_outlier,
        coalesce(births_by_age, tfr * births_per_child) as births_by_age,
        births_per_child,
        whole_births,
        tfr / nullif(coalesce(whole_births, births_by_age, tfr * births_per_child), 0) as tfr_per_birth
    from tfrs
    inner join last_months using (source, population)
    left join monthly.years using (source, population, year)
    left join by_age using (source, population, year)
    left join monthly.women using (source, population, year)
),

growths as (
    select
        *,
        case
            when lag(year) over series = year - 1 and lag(whole_births is null) over series = (whole_births is null)
                then tfr_per_birth / nullif(lag(tfr_per_birth) over series, 0)
        end as yearly_growth
    from observed
    window series as (partition by source, population order by year)
),

surprises as (
    select
        *,
        abs(yearly_growth - lag(yearly_growth) over (partition by source, population order by year))
            as surprise
    from growths
),

-- Where the TFR per birth has moved unevenly, by migration or changes of scope, it is carried on less
-- surely. A typical year is counted in with the last five.
bases as (
    select
        *,
        ($TYPICAL_UNEVENNESS + coalesce(sum(surprise) over recent, 0)) / (1 + count(surprise) over recent) as unevenness
    from surprises
    window recent as (partition by source, population order by year range between 4 preceding and current row)
    qualify year = max(year) over (partition by source, population)
),

later_years as (
    select
        source, population, tfr_per_birth, yearly_growth, unevenness,
        year as base_year,
        tfr as base_tfr,
        basis as base_basis,
        has_outlier as base_has_outlier,
        births_per_child as base_births_per_child,
        whole_births is not null as is_linked,
        unnest(generate_series(year + 1, least(last_year + 1, year + 10))) as later_year
    from bases
    where year <= last_year
),

carried_on as (
    select
        *,
        year - base_year as horizon,
        base_births_per_child / births_per_child as change_by_women
    from (select *, cast(later_year as integer) as year from later_years) as later
    left join monthly.women using (source, population, year)
)

select
    source, population, year, tfr_per_birth,
    whole_births / nullif(births_by_age, 0) as scope,
    cast(null as integer) as base_year,
    cast(null as double) as base_tfr,
    cast(null as varchar) as base_basis,
    cast(null as boolean) as base_has_outlier,
    cast(null as boolean) as is_linked,
    cast(null as varchar) as method,
    cast(null as double) as relative_error
from observed
union all
select
    source, population, year,
    tfr_per_birth * coalesce(change_by_women, pow(yearly_growth, horizon), 1) as tfr_per_birth,
    null as scope,
    base_year, base_tfr, base_basis, base_has_outlier, is_linked,
    case
        when change_by_women is not null then 'projected_women'
        when yearly_growth is not null then 'trend'
        else 'ratio_of_births'
    end as method,
    -- A standard deviation.
    pow(
        horizon, case when change_by_women is null then $ERROR_GROWTH_WITHOUT_WOMEN else $ERROR_GROWTH_WITH_WOMEN end
    ) * case
        when change_by_women is not null and follows_cohorts and count_year >= base_year
            then sqrt(pow($COHORT_ERROR, 2) + pow($COHORT_UNEVENNESS_WEIGHT * unevenness, 2))
        when change_by_women is not null then sqrt(pow($OLD_COUNT_ERROR, 2) + pow(unevenness, 2))
        when yearly_growth is not null then sqrt(pow($TREND_ERROR, 2) + pow(unevenness, 2))
        else $RATIO_ERROR
    end as relative_error
from carried_on
