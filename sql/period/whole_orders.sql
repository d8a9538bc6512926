-- The years whose birth orders can be summed: they run from the first to an open one, or else hold
-- all but half a percent of the total.
-- key: source, population, year
-- requires: facts.lexis where birth_order > 0
select
    source, population, year,
    cast(max(birth_order) as integer) as order_count,
    cast(least(max(birth_order), $FIRST_POOLED_ORDER) as integer) as pooled_order_count,
    sum(tfr) filter (where birth_order > 0) as tfr_of_orders
from period.moments
group by source, population, year
having count(*) filter (where birth_order > 0) = max(birth_order)
    and max(birth_order) > 0
    and (
        bool_or(is_open_order)
        or sum(tfr) filter (where birth_order > 0) >= 0.995 * sum(tfr) filter (where birth_order = 0)
    )
