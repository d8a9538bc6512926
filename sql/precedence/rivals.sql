-- Every two files that hold the same kind of figure by age for a population. One row per pair and kind.
with kinds as (
    select distinct file_id, population, measure, shape, is_by_order from delivered_facts
)

select older_id, newer_id, is_same_release, replaces_all, population, measure, shape, is_by_order
from kinds as older
inner join kinds as newer using (population, measure, shape, is_by_order)
inner join file_pairs on (older.file_id, newer.file_id) = (older_id, newer_id)
