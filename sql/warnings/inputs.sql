-- Findings about the files behind a series. One row per finding.
with published_years as (
    select distinct source, population, year
    from schedules.observed_facts
    where measure in ('births', 'rate') and age_kind = 'total' and value is not null
)

select
    source, population, 'awaits_' || awaits as "check", 'warning' as severity,
    cast(null as integer) as year, 'tfr' as indicator,
    case awaits
        when 'births' then 'No births by age are loaded. Load them into the same source.'
        else 'Births are loaded but no exposure. Load the exposure or women into the same source.'
    end as message
from populations
where awaits is not null
union all
select
    source, population, 'total_only' as "check", 'warning' as severity, year, 'tfr' as indicator,
    'No TFR: only a total was published for this year, with no ages.' as message
from published_years
anti join schedules.choices using (source, population, year)
union all
select
    source, population, 'no_figures' as "check", 'warning' as severity, null as year,
    'tfr' as indicator, 'No TFR: the files hold no births or rates by age, only gaps or totals.' as message
from populations
anti join period.years using (source, population)
anti join schedules.unobserved_years using (source, population)
where awaits is null
union all
select
    source, population,
    case status when 'running' then 'running_year' when 'outdated' then 'outdated_projection' else status end
        as "check",
    case when status = 'projected' then 'info' else 'warning' end as severity,
    min(year) as year, 'tfr' as indicator,
    printf(
        case status
            when 'running' then 'No figures for %s: its births were counted before it ended. They are kept, and'
                || ' give figures once their input is delivered anew after its end.'
            when 'outdated' then 'No figures for %s: only a projection is loaded, and that time has passed.'
                || ' Load what was observed.'
            else 'The figures of %s are projected. No correction, cohort or forecast is built on them.'
        end,
        min(year) || coalesce('-' || nullif(max(year), min(year)), '')
    ) as message
from schedules.unobserved_years
group by source, population, status
union all
select
    source, population, 'half_counted' as "check", 'info' as severity, diagonal as year,
    'tfr_bf' as indicator,
    'Births by order and cohort in ' || diagonal || '-' || (diagonal + 1) || ' are left out: they'
        || ' hold only one of the two years.' as message
from schedules.half_counted
union all
select
    source, population, 'impossible_age' as "check", 'warning' as severity, min(year) as year,
    'tfr' as indicator,
    'The births at age ' || age || ' are left out. If that is a code for an unknown age, load it as'
        || ' unknown, and they are spread over the other ages.' as message
from facts.lexis
where measure = 'births' and value > 0 and age_kind = 'closed' and age_width = 1
    and age not between $YOUNGEST_MOTHER and $OLDEST_MOTHER
group by source, population, age
union all
select distinct
    source, population, 'reader_remark' as "check", 'warning' as severity, year, null as indicator,
    message
from store.file_remarks
semi join store.file_populations using (source, population, file_id)
union all
select
    source, population, 'held_back' as "check", 'warning' as severity, null as year, null as indicator,
    'These are its last good figures. Its delivery has been held back since run ' || since_run || ': ' || message
        as message
from held_back
semi join populations using (source, population)
union all
select
    source, population, 'stale_source' as "check", 'warning' as severity, null as year,
    null as indicator,
    'The source has not changed since ' || cast(changed_at as date)
        || ', which is longer than stale_after_days allows.' as message
from populations
inner join store.sources using (source)
where is_stale
