-- The sampling variances of the TFR, the mean age and TFR′, with births as Poisson counts and exposure
-- fixed: once for the orders as published, and once pooled. Age groups count as groups, not as their
-- graduated ages. A year whose printed rates do not tell its size has no rows.
-- key: source, population, year, is_pooled, birth_order
with cells as (
    select
        source, population, year, birth_order,
        age + age_offset + (age_width - 1) / 2 - 30 as from_30,
        age_width * rate as fertility,
        case
            when exposure > 0 then age_width * age_width * rate / exposure
            when births > 0 then pow(age_width * rate, 2) / births
        end as variance
    from schedules.chosen_cells
    where is_complete and not is_projected and rate is not null
),

-- The variance of a cell without counts is its fertility times what one birth adds.
sums as (
    select
        source, population, year, birth_order,
        sum(coalesce(variance, fertility * one_birth)) as v0,
        sum(coalesce(variance, fertility * one_birth) * from_30) as v1,
        sum(coalesce(variance, fertility * one_birth) * from_30 * from_30) as v2
    from cells
    inner join standard_errors.sample_sizes using (source, population, year)
    group by source, population, year, birth_order
    -- The women of the outermost ages are often lacking, and matter little.
    having sum(case when coalesce(variance, one_birth) is not null then fertility end) >= 0.99 * sum(fertility)
),

pools as (
    select
        source, population, year, is_pooled, v0, v1, v2,
        case when is_pooled then least(birth_order, $FIRST_POOLED_ORDER) else birth_order end as birth_order
    from sums
    cross join (values (false), (true)) as ways (is_pooled)
),

levels as (
    select
        source, population, year, year_span, is_pooled, birth_order, is_open_order, tfr, mac,
        least(birth_order, $FIRST_POOLED_ORDER) as pool,
        sum(v0) as tfr_variance,
        abs(sum(v2 - 2 * (mac - 30) * v1 + (mac - 30) * (mac - 30) * v0)) / nullif(tfr * tfr, 0) as mac_variance
    from pools
    inner join period.all_moments using (source, population, year, is_pooled, birth_order)
    group by source, population, year, year_span, is_pooled, birth_order, is_open_order, tfr, mac
),

changes as (
    select
        source, population, year, pool, tempo,
        case
            when is_unadjusted or levels.tfr = 0 then 0
            when lead(year) over series - lag(year) over series = 2 * year_span
                then (lead(mac_variance) over series + lag(mac_variance) over series) / pow(2 * year_span, 2)
        end as change_variance
    from levels
    inner join period.differences using (source, population, year, year_span, birth_order, is_open_order)
    where is_pooled
    window series as (partition by source, population, birth_order, is_open_order order by year)
)

select
    source, population, year, year_span, is_pooled, birth_order, is_open_order, tfr, mac,
    tfr_variance, mac_variance,
    tfr_variance / pow(1 - tempo, 2) + tfr * tfr * change_variance / pow(1 - tempo, 4) as tfr_bf_variance
from levels
left join changes using (source, population, year, pool)
