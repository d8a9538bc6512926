-- The populations that add up to each parent, for each kind of figure and year. A part that was not
-- loaded gives way to its own parts. A parent that was loaded also stands alone, as its own side.
-- key: source, parent, kind, year, population
with recursive loaded as (
    select distinct source, population, kind, year, true as is_loaded from parts.holdings where year = fact_year
),

links as (
    select source, parent, population, kind, year, coalesce(is_loaded, false) as is_loaded
    from population_parts
    inner join (select distinct source, kind, year from loaded) as years using (source)
    left join loaded using (source, population, kind, year)
    where year between coalesce(first_year, year) and coalesce(last_year, year)
),

descendants as (
    select source, parent, population, kind, year, is_loaded from links
    union all
    select links.source, descendants.parent, links.population, links.kind, links.year, links.is_loaded
    from descendants
    inner join links
        on links.source = descendants.source and links.parent = descendants.population
            and links.kind = descendants.kind and links.year = descendants.year
    where not descendants.is_loaded
),

divided as (
    select source, parent as population, kind, year, false as is_loaded from links
),

sides as (
    select source, parent, population, kind, year, is_loaded, false as is_own
    from descendants
    anti join divided using (source, population, kind, year, is_loaded)
    qualify bool_or(is_loaded) over (partition by source, parent, kind, year)
    union all
    select source, population as parent, population, kind, year, is_loaded, true as is_own
    from loaded
    semi join (select source, parent as population from population_parts) as parents using (source, population)
)

select
    source, parent, population, kind, year, is_loaded, is_own,
    count(*) over (partition by source, parent, kind, year, is_own) as part_count,
    bool_or(is_own) over (partition by source, parent, kind, year) as is_parent_loaded
from sides
