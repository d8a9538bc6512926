-- Every cohort indicator in one column, for BI tools. NULL figures have no row.
-- key: source, population, cohort, indicator
with flagged as (
    select distinct source, population, cohort, indicator, 'unreliable' as flags from flags.by_cohort
)

select
    source,
    population,
    cohort,
    indicator,
    -- The figure, in the catalogue's unit.
    value,
    -- unreliable, with its reason in findings; or NULL.
    flags,
    standard_error
from catalogue.by_cohort
left join flagged using (source, population, cohort, indicator)
