-- TFR′ = TFR / (1 − r) (Bongaarts and Feeney 1998), for each order and, as order 0, for all at once. The
-- highest orders share the r of their pool.
-- key: source, population, year, birth_order
with orders as (
    select *, least(birth_order, $FIRST_POOLED_ORDER) as pool from period.moments
),

pools as (
    select source, population, year, birth_order as pool, mac_change, tempo from period.differences
)

select
    source, population, year, birth_order, is_open_order, tfr, mac, mac_change, tempo,
    tfr / (1 - tempo) as tfr_bf
from orders
left join pools using (source, population, year, pool)
