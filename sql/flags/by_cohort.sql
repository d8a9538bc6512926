-- Why a cohort's figure is unreliable, passed on to all that is built on it. A figure named here may be
-- NULL. One row per figure and reason.
with last_years as (
    select source, population, year, tfr, is_far_outside
    from period.runs
    left join forecast.nowcasts using (source, population, year)
    qualify year = max(year) over (partition by source, population)
),

forecasts as (
    select source, population, cohort, age_reached, year, tfr, is_far_outside
    from cohort_indicators
    inner join last_years using (source, population)
    where cfr is null
),

reasons as (
    select
        source, population, cohort, 'cfr_forecast' as origin, 'forecast_outside_range' as "check",
        'The series ends far outside what the forecast was fitted on, so its interval is too narrow.' as message
    from forecasts
    where is_far_outside
    union all
    select
        source, population, cohort, 'cfr_forecast' as origin, 'forecast_from_low_fertility' as "check",
        printf('The cohort is young, and the TFR of %d is %.2f. Forecasts from so low a level', year, tfr)
            || ' have missed far more than others, and were 19 % too high in Korea.' as message
    from forecasts
    where tfr < 1.3 and age_reached < 35
    union all
    select
        source, population, cohort, 'childlessness' as origin, 'first_births_above_one' as "check",
        'The cohort has more than one first birth per woman, through migration or faulty counts.' as message
    from cohort_indicators
    where childlessness < 0
    union all
    select
        source, population, cohort, 'cfr_ryder' as origin, 'far_from_cfr' as "check",
        printf('The translation gives %.2f for a cohort that had %.2f children.', cfr_ryder, cfr) as message
    from cohort_indicators
    cross join flags.limits
    where cfr_ryder not between lowest_ratio * cfr and highest_ratio * cfr
    union all
    select
        source, population, cohort, 'cfr' as origin, 'sampling_error' as "check",
        printf('cfr has a standard error of %.2f: there are too few births.', cfr_se) as message
    from cohort_indicators
    cross join flags.limits
    where cfr_se >= least(largest_error, largest_relative_error * cfr)
    union all
    select
        source, population, cohort, indicator as origin, 'cohorts_move' as "check",
        printf('The cohort is %.1f times as large at one age as at another, so these are not the same women.', size_ratio) as message
    from cohort.migration
    cross join catalogue.needs
    where perspective = 'cohort'
)

select distinct source, population, cohort, indicator, "check", message
from reasons
inner join catalogue.derived_indicators using (origin)
where perspective = 'cohort' and coalesce(only_check = "check", true)
