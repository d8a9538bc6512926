-- Where the nowcast and the cohort forecasts are missing, or not to be trusted. One row per finding.
with runs as (
    select
        source, population, run_start, run_end,
        cast(run_start as varchar) || '-' || run_end as span,
        count(*) - count(tfr_dagger_nowcast) as missing_years,
        bool_or(is_far_outside) as is_far_outside
    from period.runs
    left join forecast.nowcasts using (source, population, year)
    group by source, population, run_start, run_end
)

select
    source, population, 'no_forecast' as "check", 'info' as severity, run_start as year,
    'tfr_dagger_nowcast' as indicator,
    'No nowcast' || case when run_end - run_start < 9 then ', period_forecasts' else '' end
        || ' or cohort forecast from ' || span || ': they need '
        || case
            when run_end - run_start < 9 then 'ten unbroken years.'
            when cohort_shift_min_age > 15 or cohort_shift_max_age < 49
                then 'the cohort-shift ages in the settings to cover 15-49.'
            else 'births in each of the last ten years, and a TFR† from iterated_mean.'
        end as message
from runs
cross join store.settings
where missing_years > 0
union all
select
    source, population, 'outside_fitted_range' as "check", 'warning' as severity, run_end as year,
    'tfr_dagger_nowcast' as indicator,
    'The TFR or the age at childbearing in ' || run_end || ', or the trend in one of them, is far'
        || ' outside what the nowcast and cohort forecasts were fitted on. Do not rely on them or on'
        || ' their intervals.' as message
from runs
where is_far_outside
