-- TFR″ = TFR / (1 − γ), where γ allows for a changing variance (Kohler and Philipov 2001). The
-- highest orders share the γ of their pool, and a rare order that has none enters unadjusted.
-- key: source, population, year, birth_order
with solved as materialized (
    select
        source, population, birth_order,
        unnest(kohler_philipov(
            list(year), list(mac), list(age_variance), list(third_moment), max(kp_smoothing_years)
        )) as solution
    from period.pooled_moments
    cross join store.settings
    where year_span = 1 and age_variance > 1e-6
    group by source, population, birth_order, is_open_order
),

tempos as (
    select source, population, birth_order, solution.year as year, solution.gamma as gamma
    from solved
),

pools as (
    select
        source, population, year, birth_order as pool, gamma,
        gamma is null and is_rare and has_neighbours and year_span = 1 as is_unadjusted
    from period.differences
    left join tempos using (source, population, year, birth_order)
)

select
    source, population, year, birth_order,
    case when is_unadjusted then tfr else tfr / (1 - gamma) end as tfr_kp,
    is_unadjusted and tfr > 0 as is_unadjusted
from (select *, least(birth_order, $FIRST_POOLED_ORDER) as pool from period.moments) as orders
left join pools using (source, population, year, pool)
