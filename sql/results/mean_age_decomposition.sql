-- The change in the mean age since the period before, split by Bongaarts and Feeney's (1998)
-- equation 5, MAC = Σ MAC_i w_i. Each part holds the other at its mean of the two periods, so the
-- parts add up exactly, and can be summed over years.
-- key: source, population, year
-- requires: facts.lexis where birth_order > 0
with orders as (
    select
        source, population, year, year_span, birth_order, order_count, mac,
        tfr / nullif(tfr_of_orders, 0) as weight
    from period.moments
    inner join period.whole_orders using (source, population, year)
    where birth_order > 0
),

earlier as (
    select source, population, year + year_span as year, year_span, birth_order, order_count, mac, weight
    from orders
),

-- An order without births in one of the periods changes only the mix.
pairs as (
    select
        source, population, year, year_span,
        orders.weight as weight,
        earlier.weight as weight_before,
        coalesce(orders.mac, earlier.mac) as mac,
        coalesce(earlier.mac, orders.mac) as mac_before
    from orders
    inner join earlier using (source, population, year, year_span, birth_order, order_count)
)

select
    source,
    population,
    year,
    -- The year that the change is measured from.
    year - year_span as previous_year,
    -- The change in the mean age of all orders, in years.
    sum(mac * weight - mac_before * weight_before) as total_change,
    -- The part due to later or earlier births within each order.
    sum((mac - mac_before) * (weight + weight_before) / 2) as timing_within_orders,
    -- The part due to the changing shares of the orders.
    sum((weight - weight_before) * (mac + mac_before) / 2) as mix_of_orders
from pairs
group by source, population, year, year_span
