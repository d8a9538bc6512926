-- TFR′ with each order's r, and the level of the TFR, smoothed as far as sampling error calls for.
-- Birth order 0 stands for all orders, and the highest orders are pooled.
-- key: source, population, year, birth_order
-- requires: standard_errors.variances
with observed as (
    select
        source, population, year, birth_order, is_open_order, tfr, mac,
        -- A few births can lie close together by chance, so their spread is taken as 3 years or more.
        1 / nullif(greatest(mac_variance, 9 * tfr_variance / nullif(tfr * tfr, 0)), 0) as mac_precision,
        tfr * tfr / nullif(tfr_variance, 0) as level_precision
    from standard_errors.variances
    where is_pooled and year_span = 1
),

solved_ages as materialized (
    select
        source, population, birth_order,
        unnest(smooth_by_precision(
            list(year), list(coalesce(mac, 0)), list(coalesce(mac_precision, 0)), 'mean_age'
        )) as age
    from observed
    group by source, population, birth_order, is_open_order
),

solved_levels as materialized (
    select
        source, population,
        unnest(smooth_by_precision(
            list(year), list(coalesce(ln(nullif(tfr, 0)), 0)), list(coalesce(level_precision, 0)), 'log_tfr'
        )) as level
    from observed
    where birth_order = 0
    group by source, population
),

levels as (
    select source, population, year, exp(level.value) / nullif(tfr, 0) as factor, level.variance as level_variance
    from (select *, level.year as year from solved_levels) as solved
    inner join observed using (source, population, year)
    where birth_order = 0
),

adjusted as (
    select
        source, population, year, birth_order, is_open_order, level_variance,
        observed.tfr * coalesce(factor, 1) as tfr,
        age.change as change,
        age.change_variance as change_variance,
        has_neighbours
    from (select *, age.year as year from solved_ages) as solved
    inner join observed using (source, population, year, birth_order)
    inner join period.differences using (source, population, year, birth_order, is_open_order)
    left join levels using (source, population, year)
)

select
    source, population, year, birth_order, is_open_order, tfr,
    case when tfr = 0 then 0 else tfr / (1 - change) end as tfr_bf_smoothed,
    -- From the order's own r. The variance of the level is relative, and shared by all orders.
    case when tfr = 0 then 0 else tfr * tfr * change_variance / pow(1 - change, 4) end as tempo_variance,
    level_variance
from adjusted
where change < 1 or (tfr = 0 and has_neighbours)
