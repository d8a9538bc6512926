-- Each month beside what its season and its neighbours would lead one to expect.
-- key: source, population, year, month
-- requires: facts.monthly
with months as (
    select
        *,
        -- The month in average days.
        days * coalesce(factor, 1) as weight,
        ln(nullif(births, 0) / days / coalesce(factor, 1)) as level,
        max(case when births > 0 then month_number end) over series - month_number as months_from_end,
        1 / sqrt(nullif(avg(case when births > 0 then births end) over recent, 0)) as chance,
        $MEAN_DEVIATION_TO_SD * avg(abs(irregular)) over recent as own_noise
    from monthly.counts
    inner join monthly.seasons using (source, population, year, month)
    window
        series as (partition by source, population),
        recent as (partition by source, population order by year range between 5 preceding and current row)
),

-- A median, so that a closed registry does not make outliers of the sound months around it.
surroundings as (
    select source, population, centre as month_number, median(level) as usual_level
    from (
        select source, population, level, unnest(generate_series(month_number - 6, month_number + 6)) as centre
        from months
    ) as near
    group by source, population, centre
),

compared as (
    select
        *,
        -- A month's relative standard deviation about its trend and season.
        greatest(
            coalesce(own_noise, case when factor is null then $NOISE_WITHOUT_SEASONS else $NOISE_WITH_SEASONS end),
            chance
        ) as noise,
        level - avg(level) over earlier as from_earlier,
        level - avg(level) over just_before as from_just_before,
        level - usual_level as from_neighbours
    from months
    inner join surroundings using (source, population, month_number)
    window
        earlier as (
            partition by source, population order by month_number range between 8 preceding and 3 preceding
        ),
        just_before as (
            partition by source, population order by month_number range between 2 preceding and 1 preceding
        )
),

judged as (
    select
        *,
        -- Offices print 0 for months to come. Where a month has few births, it may be true.
        coalesce(births = 0 and chance < $TRUE_ZERO_CHANCE, false) as is_false_zero,
        -- The first may be real. The second is too deep for that, even if the months just before share it.
        coalesce(
            months_from_end < 3
                and greatest(from_earlier, from_just_before) < -greatest($SUDDEN_DROP, $SUDDEN_DROP_SDS * noise),
            false
        ) as is_sudden_drop,
        coalesce(months_from_end < 3 and from_earlier < -greatest($DEEP_DROP, $DEEP_DROP_SDS * noise), false)
            as is_deep_drop
    from compared
),

marked as (
    select
        *,
        births is not null and bool_and(births is null or is_sudden_drop or is_deep_drop or is_false_zero) over (
            partition by source, population order by month_number desc
            rows between unbounded preceding and current row
        ) as is_incomplete
    from judged
)

select
    source, population, year, month, month_number, days, days_in_year, births, basis,
    weight, noise, months_from_end, is_break, is_estimated, is_provisional, is_incomplete,
    factor is not null as has_seasons,
    case when is_incomplete and is_sudden_drop and not is_deep_drop then -from_just_before end as doubtful_drop,
    case when is_well_known then births / days / factor end as adjusted_births_per_day,
    not is_incomplete
        and (is_false_zero or coalesce(abs(from_neighbours) > greatest(ln($OUTLIER_RATIO), $OUTLIER_SDS * chance), false))
        as is_outlier
from marked
