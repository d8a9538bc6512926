-- What a column `parent` says of memberships.
with spans as (
    select population, parent, min(year) as first_year, max(year + year_span - 1) as last_year
    from plain
    where parent <> population
    group by all
)
-- A membership reaches beyond the table's years, unless another one precedes or follows it.
select
    population, parent,
    nullif(first_year, min(first_year) over own), nullif(last_year, max(last_year) over own)
from spans
window own as (partition by population)
order by all
