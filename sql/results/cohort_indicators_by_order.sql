-- The fertility of real birth cohorts, for each birth order.
-- key: source, population, cohort, birth_order
-- requires: facts.lexis where birth_order > 0
with previous_orders as (
    select source, population, cohort, birth_order + 1 as birth_order, cfr as women_at_risk
    from cohort.totals
    where birth_order > 0
)

select
    source,
    population,
    cohort,
    birth_order,
    is_open_order,
    -- Births of this order per woman. NULL until ages 15 to 49 are all observed.
    cfr,
    -- The mean age at these births. NULL until the cohort is complete.
    mac,
    -- Births of this order per woman so far. NULL unless every age from 15 on was observed.
    fertility_so_far,
    -- The oldest age observed, which fertility_so_far includes.
    last_age as age_reached,
    -- The share of women with one child fewer who went on to this order. NULL for an open order.
    case
        when not is_open_order
            then cfr / nullif(case when birth_order = 1 then 1 else women_at_risk end, 0)
    end as parity_progression_ratio,
    cast(basis as varchar) as lexis_basis,
    -- Births of this order per woman by the 40th birthday. NULL unless ages 15 to 39 are all observed.
    at_40 as cfr_at_40,
    -- The order's TFR(c + μ) / (1 − μ′), with its cohort mean age μ (Ryder 1964). NULL unless both
    -- neighbouring cohorts are complete.
    cfr_ryder
from cohort.totals
left join previous_orders using (source, population, cohort, birth_order)
left join cohort.ryder using (source, population, cohort, birth_order)
where birth_order > 0
