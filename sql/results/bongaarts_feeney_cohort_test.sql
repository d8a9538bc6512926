-- Bongaarts and Feeney's (1998) test of TFR′: each complete cohort's fertility against the mean of
-- the period measure over its ages 20 to 35, weighted by its own rates.
-- key: source, population, cohort, birth_order
-- requires: cohort.totals where birth_order > 0 and cfr is not null
with cohorts as (
    select source, population, cohort, birth_order, is_open_order, basis, measure, is_by_order
    from cohort.totals
    where birth_order > 0 and cfr is not null
),

cells as (
    select
        source, population, cohort, birth_order, is_open_order, rate,
        case when age between 20 and 35 then cohort + age end as year
    from cohort.candidates
    inner join cohorts
        using (source, population, cohort, birth_order, is_open_order, basis, measure, is_by_order)
    where age between 15 and 49
),

sums as (
    select
        source, population, cohort, birth_order, is_open_order,
        sum(rate) as observed,
        nullif(sum(rate) filter (where year is not null), 0) as weight,
        case when count(tfr_bf) = 16 then sum(rate * tfr_bf) end as adjusted,
        case when count(tfr) = 16 then sum(rate * tfr) end as unadjusted
    from cells
    left join period.bongaarts_feeney_by_order using (source, population, year, birth_order, is_open_order)
    group by source, population, cohort, birth_order, is_open_order
)

select
    source,
    population,
    cohort,
    birth_order,
    is_open_order,
    -- The cohort's births of this order per woman at ages 15 to 49, the paper's range.
    observed as cfr_observed,
    -- The weighted mean of TFR′. NULL unless all sixteen years have one.
    adjusted / weight as cfr_estimated,
    -- The weighted mean of the unadjusted TFR, for comparison.
    unadjusted / weight as cfr_from_unadjusted
from sums
