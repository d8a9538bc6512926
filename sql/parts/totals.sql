-- Each cell summed over the parts that have it, with the number of those. Birth orders are pooled
-- from the lowest open order of any part. One row per parent, side, role and cell.
with cells as (
    select * from parts.cells
    union all
    select * from parts.regrouped_cells
),

sums as (
    select
        source, parent, is_own, part_count, kind, role, year, shape, year_span, cohort,
        age, age_width, age_kind, birth_order, order_kind, is_by_order, all_orders_from, flags,
        sum(value) as value, count(value) as parts, max(released_on) as released_on,
        count(*) filter (where value is null and order_kind <> 'unknown') as gaps
    from cells
    group by all
),

with_last_orders as (
    select
        *,
        min(case when order_kind = 'open' then birth_order end)
            over (partition by source, parent, is_own, kind, year, shape) as last_order
    from sums
),

-- A part counts once in each cell, however many of its orders go into it.
placed as (
    select
        source, parent, is_own, part_count, kind, role, year, shape, year_span, cohort, age, age_width, age_kind,
        case when birth_order > last_order then last_order else birth_order end as birth_order,
        case when birth_order >= last_order then 'open' else order_kind end as order_kind,
        is_by_order, value, gaps, flags, released_on,
        case when birth_order > last_order then 0 else parts end as parts
    from with_last_orders
    union all
    -- Some parts may have a table of all orders and others only one by order.
    select
        source, parent, is_own, part_count, kind, role, year, shape, year_span, cohort, age, age_width, age_kind,
        null as birth_order, 'all' as order_kind, false as is_by_order, value, gaps, flags, released_on,
        case when order_kind = 'all' or birth_order = 1 then parts else 0 end as parts
    from sums
    where kind = 'births' and (all_orders_from = 'orders' or (all_orders_from = 'table by order' and order_kind = 'all'))
)

select
    source, parent, is_own, part_count, kind, role, year, shape, year_span, cohort,
    age, age_width, age_kind, birth_order, order_kind, is_by_order,
    sum(value) as value,
    cast(case when sum(gaps) = 0 then sum(parts) else 0 end as bigint) as parts,
    nullif(concat_ws(
        ',',
        max(case when flags like '%break%' then 'break' end),
        max(case when flags like '%estimated%' then 'estimated' end),
        max(case when flags like '%projected%' then 'projected' end),
        max(case when flags like '%provisional%' then 'provisional' end),
        max(case when flags like '%unfinished%' then 'unfinished' end)
    ), '') as flags,
    max(released_on) as released_on
from placed
group by all
