-- A new last year that falls too far below what its series leads one to expect, as if it lacked a month.
-- Chance hides that in each of many small areas, so these are also judged by their sum. Where the
-- year's months are loaded, they decide instead.
with new_years as (
    select
        source, population, kind, year, total, earlier, usual_step, tail, critical, is_of_areas,
        nullif(if(is_count(kind), 1, one_birth_in_tails), 0) as unit,
        -- Its share of a sum: a rate counts by its women.
        1 / nullif(if(is_count(kind), 1, one_birth), 0) as weight,
        critical * sqrt(2 / (total * weight)) > 1 / 12 as is_small
    from latest_years
    inner join sampling_noise using (source, population)
    inner join tests using (source)
    where is_new and total_by_months is null and earlier[1] > 0
        -- After more new years than that, the stored ones say little of how restless it now is.
        and coalesce(year - last_year <= 3, true)
),

sums as (
    select
        source, kind, year,
        count(*) as series_count,
        if(is_count(kind), 1, sum(weight)) as women,
        sum(total * weight) / women as total,
        [
            sum(earlier[1] * weight) / women,
            if(count(earlier[2]) = count(*), sum(earlier[2] * weight) / women, null),
            if(count(earlier[3]) = count(*), sum(earlier[3] * weight) / women, null)
        ] as earlier,
        1 / women as unit
    from (select *, avg(is_small::int) over (partition by source, kind, year) as small_share from new_years)
    where is_small and small_share > 0.5
    group by source, kind, year
    having count(*) > 1
),

judged as (
    select
        *,
        coalesce(log_ratio(earlier[1], earlier[2]), 0) as last_step,
        coalesce(log_ratio(earlier[2], earlier[3]), 0) as step_before,
        earlier[1] * exp($SHORT_YEAR_MOMENTUM * (0.75 * last_step + 0.25 * step_before)) as expected,
        log_ratio(total, expected) as surprise,
        -- Half the width of its 80 % interval.
        $SHORT_YEAR_WIDTH * pow(greatest(coalesce(usual_step, 0.03), 0.01) / 0.03, $SHORT_YEAR_WIDTH_POWER) as width
    from (
        from new_years
        union all by name
        select
            *, 0.01 as tail, false as is_of_areas,
            sqrt((pow(log_ratio(earlier[1], earlier[2]), 2) + pow(log_ratio(earlier[2], earlier[3]), 2)) / 2)
                as usual_step
        from sums
    )
)

select
    source, population,
    printf(
        '%s in %d may lack a month: %s from %s to %s, where %s was to be expected',
        coalesce(population, 'The sum of ' || series_count || ' small series'), year, kind,
        shown(kind, earlier[1]), shown(kind, total), shown(kind, expected)
    ) as message
from judged
window peers as (partition by source, kind, year)
-- At 1.75 widths about 3 % of true years are stopped, and 80 % of those that lack a month.
qualify surprise < -1.75 * width
    and total < earlier[1]
    and coalesce(is_beyond_chance(earlier[1] / unit, total / unit, 0.5, tail), true)
    -- Among many areas it must also stand out from the others.
    and (not is_of_areas or surprise < median(surprise) over peers - critical * 1.48 * mad(surprise) over peers)
order by population nulls first
