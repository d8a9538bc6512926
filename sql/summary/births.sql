-- A year's births, and the share of first births. A sum over ages needs every age from 15 to 44; without
-- one, the publisher's total stands.
-- key: source, population, year
with orders as (
    select source, population, year, birth_order, is_open_order, sum(births) as births
    from summary.age_groups
    where births is not null
    group by source, population, year, birth_order, is_open_order
    having sum(greatest(least(age + age_width, 45) - greatest(age, 15), 0)) = 30
),

-- Orders are divided by their own sum where they are whole, since a total may come from another table.
counted as (
    select
        source, population, year,
        sum(births) filter (where birth_order = 0) as births_by_age,
        sum(births) filter (where birth_order = 1 and not is_open_order) as first_births,
        case
            when bool_or(is_open_order) and count(*) filter (where birth_order > 0) = max(birth_order)
                then sum(births) filter (where birth_order > 0)
        end as births_by_order
    from orders
    group by source, population, year
),

published as (
    select source, population, year, year_span, max(value) as published_births
    from facts.lexis
    where measure = 'births' and age_kind = 'total' and order_kind = 'all' and shape <> 'triangle'
    group by source, population, year, year_span
)

select
    source, population, year, year_span,
    coalesce(births_by_age, published_births) as births,
    first_births,
    coalesce(births_by_order, births_by_age, published_births) as births_of_all_orders
from period.years
left join counted using (source, population, year)
left join published using (source, population, year, year_span)
