-- The flags of period figures with their reasons, passed on to all that is built on them. A figure
-- named here may be NULL. One row per figure and reason.
with derived_indicators as (
    -- A provisional TFR′ rests on the r of the year before. Where a check is named, only that passes.
    select *
    from (
        values
        ('tfr', 'patfr', 0, null),
        ('tfr', 'desired_family_size', 0, null),
        ('tfr', 'timing_index', 0, null),
        ('mac', 'sd_age', 0, null),
        ('mac', 'mac_change', 0, null),
        ('tfr_bf', 'tempo_effect', 0, null),
        ('tfr_bf', 'momentum_period_shift', 0, null),
        ('tfr_bf', 'tfr_bf_provisional', 1, null),
        ('tfr_bf', 'tfrp_star', 0, 'sampling_error'),
        ('tfr_bf', 'tfrp_star', 0, 'large_tempo'),
        ('tfr_bf_all_orders', 'tfr_bf_all_orders_provisional', 1, null),
        ('tfr_bf_all_orders', 'tfr_ryder', 0, 'sampling_error'),
        ('tfr_bf_smoothed', 'tfr_kp', 0, 'sampling_error'),
        ('tfr_bf_all_orders_smoothed', 'tfr_kp_all_orders', 0, 'sampling_error'),
        ('tfr_dagger', 'momentum_cohort_shift', 0, null),
        ('tfr_dagger', 'tfr_dagger_nowcast', 0, null),
        ('tfr_dagger', 'tfr_dagger_nowcast_lower', 0, null),
        ('tfr_dagger', 'tfr_dagger_nowcast_upper', 0, null),
        ('tfr_dagger_nowcast', 'tfr_dagger_nowcast_lower', 0, null),
        ('tfr_dagger_nowcast', 'tfr_dagger_nowcast_upper', 0, null)
    ) as derived_indicators (origin, derived, years_later, only_check)
),

corrections as (
    select unnest([
        'tfr_bf', 'tfr_bf_all_orders', 'tfr_bf_smoothed', 'tfr_bf_all_orders_smoothed', 'tfr_kp',
        'tfr_kp_all_orders', 'tfrp_star', 'tfr_ryder'
    ]) as correction
),

reasons as (
    select source, population, year, indicator as origin, 'unreliable' as flag, "check", message
    from flags.at_origin
    union all
    select source, population, year, correction as origin, 'unreliable' as flag, "check", message
    from flags.at_origin
    cross join corrections
    where indicator = 'mac_change'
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

select source, population, year, origin as indicator, flag, "check", message
from reasons
union all
select source, population, year + years_later as year, derived as indicator, flag, "check", message
from reasons
inner join derived_indicators using (origin)
where coalesce(only_check = "check", true)
