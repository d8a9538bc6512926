-- The years that two rivals both have. One row per pair, kind and year.
-- The newer file replaces a year if it has rows for all of the older one's main ages and orders, and
-- figures for most of those ages. With less, it only mends the cells that it has.
with years as (
    select
        file_id, population, measure, shape, is_by_order, period, year_span,
        bit_or(if(strength = 2, ages, 0)) as filled_ages,
        bit_or(if(strength = 1, 0, ages)) as listed_ages,
        bit_or(if(strength = 2, orders, 0)) as filled_orders,
        bool_or(strength = 1) as has_supplied_zeros,
        -- Ages 15 to 44, and orders 1 to 3.
        coalesce(nullif(filled_ages & ((1::bigint << 45) - (1 << 15)), 0), filled_ages) as main_ages,
        coalesce(nullif(filled_orders & 14, 0), filled_orders) as main_orders
    from contested_facts
    group by file_id, population, measure, shape, is_by_order, period, year_span
)

select
    older_id, newer_id, is_same_release, population, measure, shape, is_by_order, period, year_span,
    newer.has_supplied_zeros,
    not is_same_release
        and older.main_ages <> 0
        and older.main_ages & ~newer.listed_ages = 0
        and older.main_orders & ~newer.filled_orders = 0
        and 2 * bit_count(older.main_ages & newer.filled_ages) > bit_count(older.main_ages) as is_replaced
from years as older
inner join years as newer using (population, measure, shape, is_by_order, period, year_span)
inner join rivals using (population, measure, shape, is_by_order)
where (older.file_id, newer.file_id) = (older_id, newer_id) and not replaces_all
