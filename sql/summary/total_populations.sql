-- The population of both sexes and all ages: the publisher's total, or else the sum of ages that run
-- unbroken from birth to old age. One figure repeated beside each age of mothers is a total too.
-- key: source, population, measure, year
-- requires: facts.lexis where measure not in ('births', 'rate')
with cells as (
    select source, population, measure, year, age, age_width, age_kind, value, released_on
    from facts.lexis
    where measure like 'total_population%' and year_span = 1 and value is not null
    -- A subtotal begins at the same age as a finer cell.
    qualify row_number() over (
        partition by source, population, measure, year, coalesce(age, -1), age_kind = 'unknown'
        order by age_kind <> 'closed', age_width
    ) = 1
),

ages as (
    select
        *,
        lag(age + age_width) over (partition by source, population, measure, year order by age nulls last) as end_before
    from cells
),

years as (
    select
        source, population, measure, year,
        max(value) filter (where age_kind = 'total') as published,
        sum(value) as summed,
        bool_or(age = 0 or age_kind = 'open_below' and age + age_width <= 15) as has_children,
        bool_or(age >= 99 or age_kind = 'open_above' and age >= 50) as has_the_old,
        bool_and(coalesce(age = end_before, true)) as is_unbroken,
        case when count(age) > 1 and min(value) = max(value) then max(value) end as repeated,
        max(released_on) as released_on
    from ages
    group by source, population, measure, year
)

select
    source, population, measure, year, released_on,
    case
        when published is not null then published
        when has_children and has_the_old and is_unbroken then summed
        else repeated
    end as people
from years
