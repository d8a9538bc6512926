-- The standard errors of a year's figures, and its smoothed TFR′. The orders' variances add.
-- key: source, population, year
-- requires: standard_errors.variances
with sums as (
    select
        source, population, year,
        birth_order > 0 as is_by_order,
        count(tfr_bf_variance) as orders_with_variance,
        count(tfr_bf_smoothed) as orders_smoothed,
        sum(tfr_variance) as tfr_variance,
        sum(mac_variance) as mac_variance,
        sum(tfr_bf_variance) as tfr_bf_variance,
        sum(tfr_bf_smoothed) as smoothed,
        sum(tempo_variance) + pow(sum(tfr_bf_smoothed), 2)
            * coalesce(max(level_variance), sum(tfr_variance) / nullif(pow(sum(variances.tfr), 2), 0), 0)
            as smoothed_variance
    from standard_errors.variances
    left join standard_errors.smoothed using (source, population, year, birth_order)
    where is_pooled
    group by source, population, year, birth_order > 0
),

totals as (
    select * from sums where not is_by_order
),

orders as (
    select
        source, population, year,
        case when orders_with_variance = pooled_order_count then tfr_bf_variance end as tfr_bf_variance,
        case when orders_smoothed = pooled_order_count then smoothed end as smoothed,
        case when orders_smoothed = pooled_order_count then smoothed_variance end as smoothed_variance
    from sums
    inner join period.whole_orders using (source, population, year)
    where is_by_order
),

-- A year of the run whose printed rates do not tell its size is taken as free of error.
solved as materialized (
    select
        source, population,
        unnest(cohort_shift_variances(
            list(year), list(age), list(rate), list(coalesce(rate_variance, rate * one_birth, 0)),
            max(cohort_shift_estimator)
        )) as item
    from period.schedules
    inner join period.runs using (source, population, year)
    inner join standard_errors.sample_sizes using (source, population, year)
    semi join totals using (source, population)
    cross join store.settings
    where birth_order = 0 and age between cohort_shift_min_age and cohort_shift_max_age
    group by source, population, run_start
),

shifts as (
    select source, population, item.year as year, item.tfr_dagger - item.tfr as added_variance from solved
)

select
    source, population, year,
    sqrt(totals.tfr_variance) as tfr_se,
    sqrt(totals.mac_variance) as mac_se,
    sqrt(orders.tfr_bf_variance) as tfr_bf_se,
    sqrt(totals.tfr_bf_variance) as tfr_bf_all_orders_se,
    sqrt(abs(totals.tfr_variance + added_variance)) as tfr_dagger_se,
    orders.smoothed as tfr_bf_smoothed,
    sqrt(orders.smoothed_variance) as tfr_bf_smoothed_se,
    totals.smoothed as tfr_bf_all_orders_smoothed,
    sqrt(totals.smoothed_variance) as tfr_bf_all_orders_smoothed_se
from (select distinct source, population, year from standard_errors.variances) as years
left join totals using (source, population, year)
left join orders using (source, population, year)
left join shifts using (source, population, year)
