-- Each year's births: those counted, with an allowance for late reports, and the other months at the
-- latest level.
-- key: source, population, year
-- requires: facts.monthly
with usable as (
    select
        *,
        -- How much of the shortfall of a release's last month is left in this one.
        pow($LATE_PERSISTENCE, greatest(months_from_end, 0)) as freshness,
        is_provisional or max(month_number) over (partition by source, population) < year * 12 + 12
            as is_unfinished
    from monthly.months
    where births is not null and not is_incomplete
),

allowed as (
    select *, case when is_unfinished then $LATE_SHARE * freshness * births else 0 end as late_births from usable
),

levels as (
    select
        *,
        sum(births + late_births) over quarter / sum(weight) over quarter as recent_level,
        sum(births + late_births) over twelve / sum(weight) over twelve as longer_level
    from allowed
    window
        quarter as (
            partition by source, population order by month_number range between 2 preceding and current row
        ),
        twelve as (
            partition by source, population order by month_number range between 11 preceding and current row
        )
),

counted as (
    select
        source, population, year,
        cast(count(*) as integer) as months_observed,
        sum(births) as counted_births,
        sum(late_births) as late_births,
        sum(weight) as counted_weight,
        arg_max(recent_level, month) as recent_level,
        arg_max(longer_level, month) as longer_level,
        arg_max(noise, month) as noise,
        avg(freshness) as freshness,
        bool_or(is_unfinished) as is_unfinished
    from levels
    group by source, population, year
),

whole as (
    select
        source, population, year,
        sum(weight) as weight,
        min(basis) as basis,
        bool_or(has_seasons) as has_seasons,
        bool_or(is_break) as is_break,
        bool_or(is_estimated) as is_estimated,
        bool_or(is_provisional) as is_provisional,
        bool_or(is_incomplete) as has_incomplete_month,
        bool_or(is_outlier) as has_outlier,
        coalesce(sum(doubtful_drop), 0) / 12 as doubtful_drop
    from monthly.months
    group by source, population, year
),

joined as (
    select
        *,
        -- The noisier the months, the less the last three say.
        1 / (1 + pow(noise / $HALF_TRUST_NOISE, 2)) as trust,
        (12 - months_observed) / 12e0 as unseen
    from counted
    inner join whole using (source, population, year)
)

select
    source, population, year, months_observed, basis, freshness, is_unfinished, has_seasons,
    is_break, is_estimated, is_provisional, has_incomplete_month, has_outlier, doubtful_drop,
    case when months_observed = 12 then counted_births end as whole_births,
    counted_births + late_births
        + (weight - counted_weight) * (trust * recent_level + (1 - trust) * longer_level) as births,
    coalesce(late_births / nullif(counted_births, 0), 0) as allowance,
    -- Relative, from the months not seen: the level drifts, and it and they are noisy.
    unseen * unseen * (
        pow($LEVEL_DRIFT, 2) + noise * noise * (1 / 3e0 + 1 / greatest(12 - months_observed, 1))
    ) as births_variance
from joined
