-- What no order of the files can settle. One row per conflict: the file and line, the cause, the remedy.
with shared as (
    select older_id, newer_id, is_same_release, place, is_same_cell, older.value as older_value,
        older.line as older_line, newer.value as newer_value, newer.line as newer_line
    from shared_cells
    where not is_replaced and older.strength = 2 and newer.strength = 2
    union all
    select older_id, newer_id, is_same_release, place, true, older.value, older.line, newer.value, newer.line
    from shared_months
),

conflicts as (
    select *, concat_ws(', line ', older_file.file, older_line) as other_place, newer_file.file as newer_name
    from shared
    inner join source_files as older_file on older_file.file_id = older_id
    inner join source_files as newer_file on newer_file.file_id = newer_id
    where if(
        is_same_release,
        is_same_cell and abs(older_value - newer_value) > 1e-9 * greatest(older_value, newer_value),
        not is_same_cell
    )
)

select
    newer_name, newer_line,
    if(
        is_same_release,
        printf(
            'has %.10g %s, which disagrees with %.10g in %s, a file of the same kind and release',
            newer_value, place, older_value, other_place
        ),
        printf('has a figure %s in another age group than %s, but not the whole year', place, other_place)
    ),
    if(
        is_same_release,
        'Load only the right one, or the older first and the newer after it, or give one of them another --source',
        'Give it all ages of that year, or the same groups'
    )
from conflicts
union all
-- One --population over a folder of several countries would pass them off as releases.
select
    max(file), null, printf('%s would stand for both %s and %s', population, min(name), max(name)),
    'Load each with its own --population, or with none'
from store.deliveries
inner join source_files using (source, file_id)
where source = getvariable('source') and is_whole_release and name <> population
group by population
having min(name) <> max(name)
order by 2 nulls first, 1, 3
limit 1
