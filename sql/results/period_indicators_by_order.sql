-- Period fertility and its tempo corrections, for each birth order.
-- key: source, population, year, birth_order
-- requires: facts.lexis where birth_order > 0
with orders as (
    select source, population, year, birth_order, is_open_order, is_projected
    from schedules.choices
    where birth_order > 0
    union all
    select source, population, year, birth_order, is_open_order, false as is_projected
    from parity.totals_by_order
    anti join schedules.choices using (source, population, year, birth_order)
),

moments as (
    select source, population, year, birth_order, tfr, mac, sd_age from period.all_moments where not is_pooled
),

corrections as (
    select source, population, year, birth_order, mac_change, tfr_bf from period.bongaarts_feeney_by_order
),

variances as (
    select source, population, year, birth_order, tfr_variance, mac_variance, tfr_bf_variance
    from standard_errors.variances
    where not is_pooled
),

previous_orders as (
    select source, population, year, birth_order + 1 as birth_order, patfr as women_at_risk
    from parity.totals_by_order
)

select
    source,
    population,
    year,
    birth_order,
    is_open_order,
    -- The sum of the order's age-specific rates.
    tfr,
    -- The mean age at births of this order. NULL when there were none.
    mac,
    -- The standard deviation of age at births of this order.
    sd_age,
    -- r: half the change in mac from the year before to the year after. Orders from the fifth on share
    -- the r of all those orders together.
    mac_change,
    -- TFR′ = tfr / (1 − r). NULL at the ends of a series, beside a gap, and where r ≥ 1. An order with
    -- under 1 % of the TFR that has no r below 1 enters unadjusted.
    tfr_bf,
    -- TFR″, which allows for a changing variance (Kohler and Philipov 2001).
    tfr_kp,
    -- The order's births in the period fertility table.
    patfr,
    -- TFRp* (Bongaarts and Sobotka 2012). For the open order, its TFR′.
    tfrp_star,
    -- In the period fertility table, the share of women with one child fewer who go on to this order.
    -- NULL for an open order.
    case
        when not is_open_order
            then patfr / nullif(case when birth_order = 1 then 1 else women_at_risk end, 0)
    end as parity_progression,
    -- The standard error of tfr. Like the others, NULL where printed rates do not tell it.
    sqrt(tfr_variance) as tfr_se,
    -- The standard error of mac.
    sqrt(mac_variance) as mac_se,
    -- The standard error of tfr_bf.
    sqrt(tfr_bf_variance) as tfr_bf_se,
    -- tfr × (1 + r), which approximates this order's births to the cohort born mac years before (Ryder 1964).
    tfr * (1 + mac_change) as tfr_ryder,
    is_projected,
    -- The mean age at births of this order in the period fertility table.
    table_mac
from orders
left join corrections using (source, population, year, birth_order)
left join moments using (source, population, year, birth_order)
left join period.kohler_philipov_by_order using (source, population, year, birth_order)
left join parity.totals_by_order using (source, population, year, birth_order, is_open_order)
left join variances using (source, population, year, birth_order)
left join previous_orders using (source, population, year, birth_order)
