-- What is part of what. A population may be in several parents, and a parent in another. Where two
-- files name the same part and parent, the newer gives the years.
-- key: source, parent, population, first_year
-- scope: source
with ranked as (
    select
        source, parent, population, first_year, last_year,
        rank() over (partition by source, parent, population order by load_order desc, file_id desc) as newness
    from store.file_parts
    left join source_files using (source, file_id)
)

select distinct
    source,
    parent,
    population,
    -- The first year in which it is a part. NULL if it always was.
    first_year,
    -- The last year in which it is a part. NULL if it still is.
    last_year
from ranked
where newness = 1
