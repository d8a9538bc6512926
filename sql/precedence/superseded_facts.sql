-- The facts by age that do not count, each with the file that it loses to. One row per fact.
with of_older_releases as (
    select is_set_aside, row_id, newer_id as superseded_by, 'replaced' as reason
    from delivered_facts
    inner join rivals using (population, measure, shape, is_by_order)
    where file_id = older_id and replaces_all
),

-- A zero that --absent supplied never takes a figure's place.
spared as (
    select older.is_set_aside, older.row_id, newer_id
    from shared_cells
    where is_same_cell and older.strength = 2 and newer.strength = 1
),

of_replaced_years as (
    select is_set_aside, row_id, newer_id, 'replaced'
    from contested_facts
    inner join shared_years using (population, measure, shape, is_by_order, period, year_span)
    anti join spared using (is_set_aside, row_id, newer_id)
    where file_id = older_id and is_replaced
),

cells as (
    select
        if(newer.strength >= older.strength, older, newer) as loser,
        if(newer.strength >= older.strength, newer_id, older_id) as winner_id,
        case
            when older.strength + newer.strength = 3 then 'absent'
            when is_same_release then 'repeated'
            when older.strength > newer.strength then 'missing'
            else 'replaced'
        end as reason
    from shared_cells
    where if(is_replaced, is_same_cell and reason = 'absent', is_same_cell or reason = 'absent')
)

select distinct on (is_set_aside, row_id) *
from (
    from of_older_releases
    union all
    from of_replaced_years
    union all
    select loser.is_set_aside, loser.row_id, winner_id, reason from cells
)
order by is_set_aside, row_id, superseded_by desc
