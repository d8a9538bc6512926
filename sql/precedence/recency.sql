-- Which kinds of figure came after a series' first delivery, so that the models can take the newest
-- women, and newer rates before older counts. Dated files rank alike, since their dates tell them apart.
-- One row per series, kind and year.
with files as (
    select
        source, population, file_id,
        if(
            released_on is null, load_order,
            max(load_order) filter (released_on is not null) over (partition by population)
        ) as arrival
    from store.file_populations
    inner join source_files using (source, file_id)
    where source = getvariable('source')
),

later_files as (
    select *, dense_rank() over (partition by population order by arrival) - 1 as recency
    from files
    qualify recency > 0
)

select source, population, measure, shape, is_by_order, year, max(recency)
from store.lexis_fact
inner join later_files using (source, population, file_id)
where year is not null and value is not null
group by all
