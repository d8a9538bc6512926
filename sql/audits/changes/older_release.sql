-- A release dated before the stored one: of a series as a whole, or of one of its files.
with dates as (
    select 'stored' as side, * from stored_releases
    union all
    select 'delivered', * from delivered_releases
),

compared as (
    select
        source, population, file,
        max(released_on) filter (side = 'stored') as stored_on,
        max(released_on) filter (side = 'delivered') as delivered_on
    from dates
    semi join changed_series using (source, population)
    group by grouping sets ((source, population), (source, population, file))
)

select
    source, null as whole_delivery,
    printf(
        '%s is from an older release: %s, and the stored one is of %s',
        population, concat_ws(' of ', file, cast(delivered_on as varchar)), cast(stored_on as varchar)
    ) as message
from compared
where delivered_on < stored_on
qualify row_number() over (partition by source, population order by file nulls last) = 1
order by population
