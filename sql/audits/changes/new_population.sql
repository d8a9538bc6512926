-- A population that is new to its source, and whose TFR is outside those of the others by a factor of
-- 1.75: in the same years, or in any years if they have none in common.
with newcomers as (
    select source, population, year, tfr.total as tfr, births.total as births
    from (from figures where side = 'delivered' and kind = 'TFR' and is_whole) as tfr
    left join (from figures where side = 'delivered' and kind = 'births') as births using (source, population, year)
    anti join stored_levels using (source, population)
),

ranges as (
    -- Among many small areas, chance sets the very highest and lowest.
    select source, year, quantile_disc(tfr, 0.03) as lowest, quantile_disc(tfr, 0.97) as highest
    from stored_levels
    group by grouping sets ((source, year), (source))
),

compared as (
    select
        source, population,
        avg(tfr) as tfr, avg(lowest) as lowest, avg(highest) as highest,
        -- Without counts, a year is taken to rest on 200 births.
        sum(coalesce(births, 200)) as births,
        count(*) over (partition by source) as newcomer_count
    from (
        select newcomers.*, lowest, highest
        from newcomers
        inner join ranges using (source)
        where coalesce(ranges.year = newcomers.year, true)
        qualify ranges.year is not null or count(ranges.year) over (partition by source, population) = 0
    )
    group by source, population
)

select
    source, population,
    printf(
        '%s is new, and its TFR of %.3f is far from the others'', which lie from %.3f to %.3f',
        population, tfr, lowest, highest
    ) as message
from (select *, least(greatest(tfr, lowest / 1.75), highest * 1.75) as nearest from compared)
where squared_gap(tfr, nearest) > pow(standard_errors(0.01 / newcomer_count), 2) * tfr / births
order by population
