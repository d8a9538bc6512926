-- Every two files of the source that share a population, the older one first. One row per pair.
-- Files of one date are one release; so are undated files that were loaded together. But of two undated
-- whole releases by month, the one that reaches further is the newer.
with reaches as (
    select file_id, max(year * 12 + month) as reach from delivered_months where value is not null group by all
),

files as (
    select * from source_files left join reaches using (file_id)
),

neighbours as (
    select distinct older.file_id as older_id, newer.file_id as newer_id
    from store.deliveries as older
    inner join store.deliveries as newer using (source, population)
    where source = getvariable('source') and older.file_id <> newer.file_id
),

pairs as (
    select
        older_id, newer_id,
        older.is_whole_release and newer.is_whole_release as are_whole,
        case
            when older.released_on <> newer.released_on then older.released_on < newer.released_on
            when are_whole and older.reach <> newer.reach then older.reach < newer.reach
        end as is_known_older,
        is_known_older is null and older.file <> newer.file
            and coalesce(older.released_on = newer.released_on, older.load_order = newer.load_order)
            as is_same_release,
        (older.load_order, older.file, older.input_key, older_id)
            < (newer.load_order, newer.file, newer.input_key, newer_id) as came_first
    from neighbours
    inner join files as older on older.file_id = older_id
    inner join files as newer on newer.file_id = newer_id
)

select older_id, newer_id, is_same_release, are_whole and not is_same_release as replaces_all
from pairs
where coalesce(is_known_older, came_first)
