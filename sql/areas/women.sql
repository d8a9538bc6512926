-- The women of all of a parent's parts, at the ages of the parent's schedule.
-- key: source, parent, year, age
-- requires: population_parts
with sums as (
    select source, parent, year, year_span, age, nullif(sum(exposure), 0) as women
    from age_specific_rates
    inner join areas.memberships using (source, population, year, year_span)
    group by source, parent, year, year_span, age
)

select source, parent, year, year_span, age, women
from sums
semi join areas.parent_rates using (source, parent, year, age)
