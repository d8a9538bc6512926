-- A stored figure that the delivery no longer gives, even the first year of a moving window. Only the
-- first kind that a series lost is named.
with stored as (
    select * from figures where side = 'stored' and is_whole
),

delivered as (
    select * from figures where side = 'delivered' and is_whole
),

missing as (
    select *
    from stored
    anti join delivered using (source, population, kind, year)
    -- A year that its publisher calls a forecast must not stay on as observed.
    anti join (from store.lexis_fact where flags like '%projected%' and value is not null) using (source, population, year)
),

-- Counts that are still delivered, but have given way to a newer release of rates, are not lost.
outranked as (
    select source, population, kind, year
    from missing
    semi join (from delivered where kind = 'TFR') using (source, population, year)
    semi join store.lexis_fact as facts
        on (facts.source, facts.population, facts.year) = (missing.source, missing.population, missing.year)
        and value is not null
        and if(kind = 'women', measure = 'exposure' or measure like 'women%', measure = 'births')
    where is_count(kind)
),

losses as (
    select
        source, population, kind,
        count(*) as years,
        max({'year': year, 'total': total}) as latest
    from missing
    anti join outranked using (source, population, kind, year)
    group by all
)

select
    source, population,
    printf(
        '%s lost years: %s in %d from %s to none%s',
        population, kind, latest.year, shown(kind, latest.total),
        if(years > 1, printf(', and so in %d earlier', years - 1), '')
    ) as message
from losses
qualify row_number() over (partition by source, population order by rank_of(kind)) = 1
order by population
