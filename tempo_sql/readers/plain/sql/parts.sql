-- What a column `parent` says: one row per population and run of years in one parent.
with years as (
    select distinct population, parent, year, year_span from plain where parent <> population
),

runs as (
    select
        *,
        dense_rank() over (partition by population order by year)
            - dense_rank() over (partition by population, parent order by year) as run
    from years
),

spans as (
    select population, parent, min(year) as first_year, max(year + year_span - 1) as last_year
    from runs
    group by population, parent, run
)

-- A membership reaches beyond the table's years, unless another one precedes or follows it.
select
    population, parent,
    nullif(first_year, min(first_year) over own), nullif(last_year, max(last_year) over own)
from spans
window own as (partition by population)
order by population, parent, spans.first_year
