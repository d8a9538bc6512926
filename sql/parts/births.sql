-- The cells that all of a parent's parts share, of the figures that simply add up: births, girls and
-- women by parity. One row per parent, side and cell.
with marked as (
    select
        *,
        parts = part_count as is_shared,
        bool_or(parts = part_count) over cells_of_table as is_table_shared,
        bool_or(age_kind in ('open_below', 'open_above')) over cells_of_table as has_open_ages
    from parts.totals
    where role = kind
    window cells_of_table as (partition by source, parent, is_own, kind, year, shape, is_by_order, order_kind = 'all')
)

select
    source, parent, is_own, kind, year, shape, year_span, cohort, age, age_width, age_kind,
    birth_order, order_kind, is_by_order, value, flags, released_on
from marked
where is_shared
    -- Tables leave out such rows where they have no births.
    or (
        is_table_shared and value > 0 and kind <> 'parity_exposure'
        and (age_kind = 'unknown' or order_kind = 'unknown' or (age not between 15 and 49 and not has_open_ages))
    )
