-- Every cohort indicator in one column, for BI tools. NULL figures have no row.
-- key: source, population, cohort, indicator
with flagged as (
    select distinct source, population, cohort, indicator, 'unreliable' as unreliable from flags.by_cohort
)

select
    source,
    population,
    cohort,
    indicator,
    -- The figure, in the catalogue's unit.
    value,
    -- Any of held_back and unreliable, separated by commas. Each has its reason in findings.
    nullif(concat_ws(',', case when since_run is not null then 'held_back' end, unreliable), '') as flags,
    standard_error
from catalogue.by_cohort
left join held_back using (source, population)
left join flagged using (source, population, cohort, indicator)
