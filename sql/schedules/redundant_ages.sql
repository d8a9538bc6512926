-- The cells that would count an age twice. A group gives way where narrower cells fill it, and takes
-- their place where they do not. One row per such cell and reason.
-- The steps after this read it so often that, as views, they would take a client minutes to plan.
-- build only
-- requires: facts.lexis where age_width > 1 or age_kind in ('open_below', 'open_above')
with age_groups as (
    select
        source, population, measure, shape, is_by_order, year, year_span, birth_order,
        age as group_age, age_width as group_width, age_kind as group_kind
    from schedules.period_cells
    where age_width > 1
),

overlaps_with_groups as (
    select
        source, population, measure, shape, is_by_order, year, year_span, birth_order,
        group_age, group_width, group_kind, age, age_width, age_kind,
        age >= group_age and age + age_width <= group_age + group_width as is_inside,
        -- Among equal widths a closed group is finer than an open one, then the younger.
        age_width < group_width or (
            age_width = group_width
            and (age_kind < group_kind or (age_kind = group_kind and age < group_age))
        ) as is_finer,
        age >= group_age + group_width or age + age_width <= group_age as is_beyond_open_end
    from schedules.period_cells
    inner join age_groups
        using (source, population, measure, shape, is_by_order, year, year_span, birth_order)
    where (age < group_age + group_width or group_kind = 'open_above')
        and (age + age_width > group_age or group_kind = 'open_below')
),

-- The ages that a group's finer cells cover, as bits counted from its first age.
judged as (
    select
        source, population, measure, shape, is_by_order, year, year_span, birth_order,
        group_age, group_width, group_kind, age, age_width, age_kind, is_finer, is_beyond_open_end,
        coalesce(
            bit_or(
                case when is_inside and is_finer then ((1 << age_width) - 1) << (age - group_age) end
            ) over (
                partition by
                    source, population, measure, shape, is_by_order, year, year_span, birth_order,
                    group_age, group_width, group_kind
            ) = (1 << group_width) - 1,
            false
        ) as is_group_filled,
        age = group_age and age_width = group_width and age_kind = group_kind as is_the_group
    from overlaps_with_groups
),

open_ends as (
    select source, population, measure, shape, is_by_order, year, year_span, birth_order, age, age_kind
    from schedules.period_cells
    where age_kind <> 'closed' and age_width = 1
),

closed_ages as (
    select source, population, measure, shape, is_by_order, year, year_span, birth_order, age
    from schedules.period_cells
    where age_kind = 'closed' and age_width = 1 and age in (select age from open_ends)
)

select
    source, population, measure, shape, is_by_order, year, year_span, birth_order,
    age, age_width, age_kind
from judged
where case when is_group_filled then is_the_group else is_finer or is_beyond_open_end end
union all
-- "49 and over" beside 49 itself is a subtotal.
select
    source, population, measure, shape, is_by_order, year, year_span, birth_order,
    age, 1 as age_width, age_kind
from open_ends
inner join closed_ages
    using (source, population, measure, shape, is_by_order, year, year_span, birth_order, age)
