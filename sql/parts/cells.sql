-- Each loaded figure under each parent that it adds up to. One row per fact, parent and role.
-- DuckDB 1.0 takes minutes over the models that build on it, so the file has no views of them.
-- inline
-- build only
with members as (
    select
        source, parent, is_own, part_count, population, kind, year, role, fact_year, all_orders_from,
        try_cast(measure as $MEASURE) as measure
    from parts.summands
    inner join parts.holdings using (source, population, kind, year)
),

facts as (
    select
        source, population, measure, coalesce(year, cohort + age) as fact_year, shape, year_span, cohort,
        age, age_width, age_kind, birth_order, order_kind, is_by_order, value, flags, released_on
    from store.lexis_fact
    where age_kind <> 'total' or measure not in ('births', 'exposure')
)

select
    source, parent, is_own, part_count, population, kind, role, year, shape, year_span, cohort,
    age, age_width, age_kind, birth_order, order_kind, is_by_order, all_orders_from, value, flags, released_on
from facts
inner join members using (source, population, measure, fact_year)
where role is not null
