-- The TFR of each schedule, and the mean, variance and third central moment of its ages: once for the
-- orders as published, and once with the highest pooled into one.
-- key: source, population, year, is_pooled, birth_order
-- Moments about age 30 lose fewer digits than moments about zero.
with sums as (
    select
        source, population, year, year_span, is_projected, birth_order, is_open_order,
        max(mid_age - age) as age_offset,
        sum(rate) as tfr,
        sum(rate * (mid_age - 30)) as s1,
        sum(rate * (mid_age - 30) * (mid_age - 30)) as s2,
        sum(rate * (mid_age - 30) * (mid_age - 30) * (mid_age - 30)) as s3
    from period.all_schedules
    group by source, population, year, year_span, is_projected, birth_order, is_open_order
),

pools as (
    select
        *,
        cast(case when is_pooled then least(birth_order, $FIRST_POOLED_ORDER) else birth_order end as integer)
            as pool
    from sums
    cross join (values (false), (true)) as ways (is_pooled)
),

means as (
    select
        source, population, year, year_span, is_projected, is_pooled, pool as birth_order,
        bool_or(is_open_order) as is_open_order,
        max(age_offset) as age_offset,
        sum(tfr) as tfr,
        sum(s1) / nullif(sum(tfr), 0) as m1,
        sum(s2) / nullif(sum(tfr), 0) as m2,
        sum(s3) / nullif(sum(tfr), 0) as m3
    from pools
    group by source, population, year, year_span, is_projected, is_pooled, pool
    -- A pool that lacks one of its orders would compare ill with its neighbours.
    having not is_pooled or count(*) = max(pools.birth_order) - pool + 1
)

select
    source, population, year, year_span, is_projected, is_pooled, birth_order, is_open_order, age_offset, tfr,
    30 + m1 as mac,
    abs(m2 - m1 * m1) as age_variance,
    sqrt(abs(m2 - m1 * m1)) as sd_age,
    m3 - 3 * m1 * m2 + 2 * m1 * m1 * m1 as third_moment
from means
