-- A part's single ages, joined into an age group that another part of its parent has and it lacks.
-- One row per part, parent and cell.
with grouped as (
    select distinct source, parent, is_own, population, kind, role, year, shape, is_by_order, age, age_width, age_kind
    from parts.cells
    where (age_width > 1 or age_kind <> 'closed') and age is not null and cohort is null
),

wanted as (
    select distinct
        source, parent, is_own, kind, year, shape, age as group_age, age_width as group_width, age_kind as group_kind
    from grouped
),

joined as (
    select
        source, parent, is_own, part_count, population, kind, role, year, shape, year_span, cohort,
        group_age as age, group_width as age_width, group_kind as age_kind,
        birth_order, order_kind, is_by_order, all_orders_from,
        sum(value) as value, max(flags) as flags, max(released_on) as released_on
    from parts.cells
    inner join wanted using (source, parent, is_own, kind, year, shape)
    where cells.age_width = 1
        and (cells.age >= group_age or group_kind = 'open_below')
        and (cells.age < group_age + group_width or group_kind = 'open_above')
    group by
        source, parent, is_own, part_count, population, kind, role, year, shape, year_span, cohort,
        group_age, group_width, group_kind, birth_order, order_kind, is_by_order, all_orders_from
    having count(value) = count(*) and (group_kind <> 'closed' or count(*) = group_width)
)

select
    source, parent, is_own, part_count, population, kind, role, year, shape, year_span, cohort,
    age, age_width, age_kind, birth_order, order_kind, is_by_order, all_orders_from, value, flags, released_on
from joined
anti join grouped using (source, parent, is_own, population, kind, role, year, shape, is_by_order, age, age_width, age_kind)
