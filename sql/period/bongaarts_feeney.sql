-- TFR′ summed over birth orders, and the tempo effect. NULL unless every order has its TFR′.
-- key: source, population, year
with summed as (
    select source, population, year, sum(tfr_bf) as tfr_bf
    from period.bongaarts_feeney_by_order
    inner join period.whole_orders using (source, population, year)
    where birth_order > 0
    group by source, population, year, order_count
    having count(tfr_bf) = order_count
)

select
    source, population, year, totals.mac_change, summed.tfr_bf,
    totals.tfr_bf as tfr_bf_all_orders,
    summed.tfr_bf - totals.tfr as tempo_effect
from period.bongaarts_feeney_by_order as totals
left join summed using (source, population, year)
where totals.birth_order = 0
