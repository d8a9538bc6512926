-- The flags of period figures with their reasons, passed on to all that is built on them. A figure
-- named here may be NULL. One row per figure and reason.
with reasons as (
    select source, population, year, indicator as origin, 'unreliable' as flag, "check", message
    from flags.at_origin
    union all
    select
        source, population, year, 'tfr_dagger' as origin, 'series_start' as flag, 'series_start' as "check",
        'The run of years starts in ' || run_start || '. TFR† is shaky in its first 18 years, as the'
            || ' cohorts then bearing children were not seen when young.' as message
    from period.runs
    where year < run_start + 18
    union all
    select
        source, population, year, 'tfr_dagger' as origin, 'series_end' as flag, 'series_end' as "check",
        'The run of years ends in ' || run_end || '. Later years revise TFR† in its last 10, mostly'
            || ' upwards; the nowcast estimates by how much.' as message
    from period.runs
    where year > run_end - 10
)

select distinct source, population, year + years_before as year, indicator, flag, "check", message
from reasons
inner join catalogue.derived_indicators using (origin)
where perspective = 'period' and coalesce(only_check = "check", true)
