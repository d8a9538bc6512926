-- The shares of a cohort's women by their number of children, at the 40th, 45th and 50th birthday. They
-- follow from the births of each order per woman, as if no woman had died or moved.
-- key: source, population, cohort, age, children
-- An open order counts births and not mothers, so it says nothing of them.
-- requires: facts.lexis where birth_order > 0
with birthdays as (
    select
        source, population, cohort, birthday, birth_order,
        case birthday when 40 then at_40 when 45 then at_45 else at_50 end as with_at_least
    from cohort.totals
    cross join (values (40), (45), (50)) as birthdays (birthday)
    where birth_order > 0 and not is_open_order
),

orders as (
    select source, population, cohort, birthday, birth_order as children, with_at_least
    from birthdays
    where with_at_least is not null
    qualify birth_order = row_number() over (partition by source, population, cohort, birthday order by birth_order)
),

from_none as (
    select * from orders
    union all
    select source, population, cohort, birthday, 0 as children, 1e0 as with_at_least from orders where children = 1
),

steps as (
    select
        *,
        lead(with_at_least) over (partition by source, population, cohort, birthday order by children) as with_more
    from from_none
)

select
    source,
    population,
    cohort,
    -- The birthday: 40, 45 or 50.
    birthday as age,
    -- The number of children born by then.
    children,
    -- The share of women. A cohort's shares at one age sum to 1, but migration can push one below zero.
    with_at_least - coalesce(with_more, 0) as share,
    -- Whether women with more children are counted in this row.
    with_more is null as is_open
from steps
