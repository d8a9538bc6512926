-- A horizontal parallelogram spans two years. Where birth orders were recorded in only one of them,
-- HFD prints that year's births alone, which do not match the exposure. Such cells lie on the first or
-- last diagonal (cohort + age) of a stretch, and hold about half the births of the diagonal beside it.
-- key: source, population, is_by_order, diagonal
-- requires: facts.lexis where shape in ('triangle', 'horizontal')
with diagonals as (
    select source, population, is_by_order, cohort + age as diagonal, sum(value) as births
    from schedules.observed_facts
    where shape = 'horizontal' and measure = 'births' and order_kind <> 'all' and value is not null
    group by all
),

with_neighbours as (
    select
        source, population, is_by_order, diagonal, births,
        case when lag(diagonal) over series = diagonal - 1 then lag(births) over series end as earlier,
        case when lead(diagonal) over series = diagonal + 1 then lead(births) over series end as later
    from diagonals
    window series as (partition by source, population, is_by_order order by diagonal)
)

select source, population, is_by_order, diagonal, cast('horizontal' as $SHAPE) as shape, cast('births' as $MEASURE) as measure
from with_neighbours
where (earlier is null or later is null) and births < 0.7 * coalesce(earlier, later)
