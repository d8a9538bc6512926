-- The total of a table by birth order that has none of its own.
-- key: source, population, basis, shape, is_by_order, year, year_span, age
-- requires: facts.lexis where birth_order > 0
with orders as not materialized (
    select * from schedules.published_rates where is_by_order
),

totals as (
    select distinct source, population, basis, shape, year, year_span from orders where birth_order = 0
)

select
    source, population, basis, shape, is_by_order, year, year_span, age, age_width,
    sum(rate) as rate,
    sum(births) as births,
    max(exposure) as exposure,
    max(released_on) as released_on,
    sum(births_of_unknown_age) as births_of_unknown_age,
    0e0 as births_of_unknown_order,
    bool_or(has_grouped_exposure) as has_grouped_exposure,
    bool_or(mixes_releases) as mixes_releases
from orders
anti join totals using (source, population, basis, shape, year, year_span)
group by source, population, basis, shape, is_by_order, year, year_span, age, age_width
having count(*) = max(birth_order) and bool_or(is_open_order)
