-- Findings about the cohort-shift and timing solvers. One row per finding.
with runs as (
    select
        source, population, run_start, run_end,
        cast(run_start as varchar) || '-' || run_end as span,
        count(estimator) > 0 as is_solved
    from period.runs
    left join cohort_shift_tfr using (source, population, year)
    group by source, population, run_start, run_end
),

unsettled as (
    select
        source, population, estimator, is_default, run_start, run_end,
        count(*) - count(tfr_dagger) as nulls
    from cohort_shift_tfr
    inner join period.runs using (source, population, year)
    where not converged or tfr_dagger is null
    group by source, population, estimator, is_default, run_start, run_end
)

select
    source, population, 'short_run' as "check", 'warning' as severity, run_start as year,
    'tfr_dagger' as indicator,
    case
        when is_solved
            then 'TFR† for ' || span || ' rests on under 25 unbroken years, so no cohort is seen for long.'
        else 'No TFR†, model fit or projection for ' || span || ': too short, under five unbroken years.'
    end as message
from runs
where run_end - run_start < 24
union all
select
    source, population, 'not_converged' as "check",
    case when is_default then 'warning' else 'info' end as severity,
    run_start as year,
    case when is_default then 'tfr_dagger' end as indicator,
    'The estimator ' || estimator || ' did not settle on ' || run_start || '-' || run_end || ': '
        || case
            when nulls > 0 then nulls || ' years have no TFR† from it.'
            else 'it cycles by under 0.5 %, and its last pass is shown.'
        end
        || case when is_default then '' else ' It is not the one behind tfr_dagger.' end as message
from unsettled
union all
select
    source, population, 'estimator_far_from_tfr' as "check", 'info' as severity, year, null as indicator,
    printf('In cohort_shift_tfr, %s gives %.2f for a TFR of %.2f.', estimator, tfr_dagger, tfr)
        || ' Do not use it. It is not the estimator behind tfr_dagger.' as message
from cohort_shift_tfr
inner join period.runs using (source, population, year)
cross join flags.limits
where not is_default and tfr_dagger not between lowest_ratio * tfr and highest_ratio * tfr
union all
select
    source, population, 'no_timing_change' as "check", 'info' as severity, year, 's' as indicator,
    'No re-timing of the year before reaches this year''s mean age.' as message
from timing_changes
where s is null
