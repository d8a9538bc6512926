-- For each indicator that is NULL somewhere in a series: how often, and what it needs. One row per finding.
with wanted as (
    select source, population, 'period' as perspective, 'years' as unit, count(*) as wanted
    from period.years
    group by source, population
    union all
    select source, population, 'cohort' as perspective, 'cohorts' as unit, count(*) as wanted
    from cohort_indicators
    group by source, population
),

given as (
    select source, population, 'period' as perspective, indicator, count(*) as given
    from catalogue.by_year
    group by source, population, indicator
    union all
    select source, population, 'cohort' as perspective, indicator, count(*) as given
    from catalogue.by_cohort
    group by source, population, indicator
)

select
    source, population, "check", 'info' as severity, cast(null as integer) as year, indicator,
    'No ' || indicator || ' in ' || (wanted - coalesce(given, 0)) || ' of ' || wanted || ' ' || unit
        || ': it needs ' || need || '.' as message
from wanted
inner join catalogue.needs using (perspective)
left join given using (source, population, perspective, indicator)
where wanted > coalesce(given, 0)
