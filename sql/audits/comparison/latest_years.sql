-- The last year of each series, where it is new or revised, beside the three years before it and its
-- twelve months. One row per series: by its TFR, or else its births.
with years as (
    select
        source, population, kind, year, total,
        [any_value(total) over (series range between 1 preceding and 1 preceding),
            any_value(total) over (series range between 2 preceding and 2 preceding),
            any_value(total) over (series range between 3 preceding and 3 preceding)] as earlier
    from figures
    where side = 'delivered' and is_whole and kind in ('TFR', 'number of births')
    window series as (partition by source, population, kind order by year)
    qualify year = max(year) over (partition by source, population, kind)
),

months as (
    select source, population, year, sum(births) as births
    from delivered_months
    where not is_short
    group by all
    having count(births) = 12
),

-- The months may differ in scope from the births by age, so the year before gives their usual ratio.
compared as (
    select
        source, population, kind, years.year, is_new, total, earlier,
        months.births as births_by_month,
        coalesce(
            months.births * earlier[1] / nullif(months_before.births, 0),
            if(is_count(kind), months.births, null)
        ) as total_by_months
    from years
    inner join pairs using (source, population, kind, year)
    left join months using (source, population, year)
    left join (select * replace (year + 1 as year) from months) as months_before using (source, population, year)
    anti join jumps using (source, population, year)
)

select *
from compared
qualify row_number() over (
    partition by source, population order by year desc, if(total_by_months is null, 1, -1) * is_count(kind)::int
) = 1
