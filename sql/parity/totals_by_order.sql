-- PATFR and TFRp* for each order. TFRp* = 1 − exp(−Σ p / (1 − r)), where p is the order's births over
-- all women below it; the open order takes its TFR′ (Bongaarts and Sobotka 2012).
-- key: source, population, year, birth_order
-- requires: parity.facts
with table_births as (
    select
        source, population, year, birth_order, is_open_order,
        sum(births) as patfr,
        sum(births * (age + 5e-1)) / nullif(sum(births), 0) as table_mac
    from period_fertility_table
    group by source, population, year, birth_order, is_open_order
),

hazards as (
    select source, population, year, birth_order, sum(births / nullif(below_order, 0)) as hazard
    from parity.exposures
    group by source, population, year, birth_order
    having count(*) filter (where age between $FIRST_CORE_AGE and $LAST_CORE_AGE) = $CORE_AGE_COUNT
)

select
    source, population, year, birth_order, is_open_order, patfr, table_mac,
    case
        when hazard is null then null
        when is_open_order or tfr = 0 then tfr_bf
        else 1 - exp(-hazard / (1 - tempo))
    end as tfrp_star
from table_births
left join hazards using (source, population, year, birth_order)
left join period.bongaarts_feeney_by_order using (source, population, year, birth_order, is_open_order)
