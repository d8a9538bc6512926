-- Warnings about a series, and the reason behind each NULL and each flag. One row per finding.
with warnings as (
    select * from warnings.coverage
    union all
    select * from warnings.inputs
    union all
    select * from warnings.unused_figures
    union all
    select * from warnings.plausibility
    union all
    select * from warnings.methods_by_year
    union all
    select * from warnings.methods_by_series
    union all
    select * from warnings.missing_values
    union all
    select * from warnings.solvers
    union all
    select * from warnings.summary
    union all
    select * from warnings.forecasts
    union all
    select * from warnings.monthly
    union all
    select * from parts.findings
),

reasons as (
    select
        source, population, "check", severity, year, indicator, message,
        cast(null as integer) as cohort, cast(null as varchar) as flag
    from warnings
    union all
    select
        source, population, "check", case when flag = 'unreliable' then 'warning' else 'info' end as severity,
        year, indicator, message, null as cohort, flag
    from flags.by_year
    semi join indicators using (source, population, year, indicator)
    union all
    select
        source, population, "check", 'warning' as severity, null as year, indicator, message, cohort,
        'unreliable' as flag
    from flags.by_cohort
    semi join indicators_by_cohort using (source, population, cohort, indicator)
)

select
    source,
    population,
    -- The name of the check. It is an SQL keyword, so quote it.
    "check",
    -- warning: look at the data. info: a method does not apply.
    severity,
    -- The year concerned, or the first of them. NULL when it is a cohort or the whole series.
    year,
    -- The indicator most concerned, if there is one.
    indicator,
    -- What was found.
    message,
    -- The cohort concerned, for a flag in indicators_by_cohort.
    cohort,
    -- The flag that this explains, on the figure of this year or cohort and indicator. Otherwise NULL.
    flag
from reasons
