-- The TFR as observed, and as it would be if all women were in the baseline group (Hoem and Mureşan).
-- key: analysis, year
with fitted as (
    select
        analysis, year,
        case when count(rate_standardized) = count(*) then sum(rate_standardized * age_width) end as rate_sum,
        sum(rate_standardized * age_width * (age + age_width / 2)) as age_sum
    from standardized_rates
    group by analysis, year
),

errors as (
    select analysis, cast(point as integer) as year, standard_error, margin
    from model_parameters
    where birth_order = 0 and kind = 'total'
),

baseline_group as (
    select analysis, year, tfr as own_tfr from survey.crude_tfr where parameter = -2
),

years as (
    select
        analysis, year, year_span, births, exposure, youngest, oldest, is_complete, margin,
        tfr, tfr_lower, tfr_upper, mac, own_tfr,
        crude.standard_error as crude_error,
        errors.standard_error as log_error,
        case when is_complete then fitted.rate_sum end as standardized,
        case when is_complete then age_sum / nullif(fitted.rate_sum, 0) end as standardized_mac,
        youngest > least(first_age, 15) or oldest < greatest(last_age, 44) as lacks_outer_ages,
        greatest(first_age, 15) || ' to ' || least(last_age, 44) as core_range,
        cast(round(
            12 * (least(year + year_span, observed_until) - greatest(year, observed_from))
        ) as integer) as months
    from survey.crude_tfr as crude
    inner join store.analyses using (analysis)
    inner join fitted using (analysis, year)
    left join errors using (analysis, year)
    left join baseline_group using (analysis, year)
    where parameter = -1
)

select
    analysis,
    year,
    year_span,
    -- The sum of the observed rates. NULL where an age from 15 to 44 that is taken in has no exposure.
    tfr as tfr_crude,
    -- Its lower 95 % limit.
    tfr_lower as tfr_crude_lower,
    -- Its upper 95 % limit.
    tfr_upper as tfr_crude_upper,
    -- Its standard error.
    crude_error as tfr_crude_se,
    -- The sum of the baseline group's fitted rates. Its level depends on the baseline; its trend does not.
    standardized as tfr_standardized,
    -- Its lower 95 % limit.
    standardized * exp(-margin) as tfr_standardized_lower,
    -- Its upper 95 % limit.
    standardized * exp(margin) as tfr_standardized_upper,
    -- Its standard error.
    standardized * log_error as tfr_standardized_se,
    -- The mean age at childbearing of the observed rates, from the middle of each age group.
    mac as mac_crude,
    -- That of the fitted rates.
    standardized_mac as mac_standardized,
    -- The centred five-year mean of tfr_crude. NULL unless all five single years have a figure.
    case when count(tfr) over five = 5 then avg(tfr) over five end as tfr_crude_5y,
    -- That of tfr_standardized.
    case when count(standardized) over five = 5 then avg(standardized) over five end as tfr_standardized_5y,
    -- That of mac_crude.
    case when count(mac) over five = 5 then avg(mac) over five end as mac_crude_5y,
    -- That of mac_standardized.
    case
        when count(standardized_mac) over five = 5 then avg(standardized_mac) over five
    end as mac_standardized_5y,
    -- Births, weighted if there are weights.
    births,
    -- Woman-years, likewise.
    exposure,
    -- The youngest age with exposure.
    youngest as first_age,
    -- The oldest.
    oldest as last_age,
    -- Why a figure is NULL, or which ages and months it leaves out.
    case
        when not is_complete then 'Some age from ' || core_range || ' has no exposure.'
        when standardized is null then 'The data do not determine the rates of the baseline group.'
        else nullif(concat_ws(
            ' ',
            case when lacks_outer_ages then 'Covers ages ' || youngest || ' to ' || oldest || ' only.' end,
            case when months < 12 * year_span then 'Covers ' || months || ' of its months only.' end
        ), '')
    end as note,
    -- The sum of the baseline group's own observed rates, to hold against tfr_standardized. NULL where it has no exposure at an age from 15 to 44.
    own_tfr as tfr_baseline_observed
from years
window five as (partition by analysis order by year range between 2 preceding and 2 following)
