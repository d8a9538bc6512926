-- Births by age and order, with those of unknown age and then of unknown order spread in proportion.
-- key: source, population, shape, is_by_order, year, year_span, birth_order, age
-- inline
-- requires: facts.lexis where measure = 'births'
with known_ages as not materialized (
    select
        source, population, shape, is_by_order, year, year_span, birth_order, is_open_order,
        age, age_width, value as published, released_on
    from schedules.finest_ages
    where measure = 'births'
),

unknown_ages as (
    select source, population, shape, is_by_order, year, year_span, birth_order, value as unknown
    from schedules.period_cells
    where measure = 'births' and age_kind = 'unknown' and value > 0
),

age_factors as (
    select
        source, population, shape, is_by_order, year, year_span, birth_order,
        1 + max(unknown) / nullif(sum(published), 0) as age_factor
    from known_ages
    inner join unknown_ages using (source, population, shape, is_by_order, year, year_span, birth_order)
    group by all
),

with_ages as not materialized (
    select
        source, population, shape, is_by_order, year, year_span, birth_order, is_open_order,
        age, age_width, released_on, published,
        published * coalesce(age_factor, 1) as births
    from known_ages
    left join age_factors using (source, population, shape, is_by_order, year, year_span, birth_order)
),

unknown_orders as (
    select distinct source, population, year from schedules.period_cells where birth_order = -1
),

order_factors as (
    select
        source, population, shape, is_by_order, year, year_span, age, age_width,
        sum(births) / nullif(sum(births) filter (where birth_order > 0), 0) as order_factor
    from with_ages
    semi join unknown_orders using (source, population, year)
    where birth_order <> 0
    group by all
    having min(birth_order) = -1
)

select
    source, population, shape, is_by_order, year, year_span, birth_order, is_open_order,
    age, age_width, released_on,
    case when birth_order > 0 then births * coalesce(order_factor, 1) else births end as births,
    births - published as births_of_unknown_age,
    case
        when birth_order > 0 then births * (coalesce(order_factor, 1) - 1) else 0
    end as births_of_unknown_order
from with_ages
left join order_factors using (source, population, shape, is_by_order, year, year_span, age, age_width)
where birth_order >= 0
