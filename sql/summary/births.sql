-- A year's births of all ages, and its first births. Orders are set against their own sum where they
-- are whole, since the total may come from another table.
-- key: source, population, year
with orders as (
    select
        source, population, year,
        sum(births_of_all_ages) filter (where birth_order = 1 and not is_open_order) as first_births,
        case
            when bool_or(is_open_order) and count(births_of_all_ages) = max(birth_order) then sum(births_of_all_ages)
        end as births_by_order
    from schedules.choices
    where birth_order > 0 and not is_projected
    group by source, population, year
)

select
    source, population, year, year_span, first_births,
    case when not is_projected then births_of_all_ages end as births,
    coalesce(births_by_order, births_of_all_ages) as births_of_all_orders
from period.years
left join orders using (source, population, year)
