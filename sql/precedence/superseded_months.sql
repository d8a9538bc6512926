-- The counts by month that do not count, each with the file that it loses to. One row per count.
with of_older_releases as (
    select is_set_aside, row_id, newer_id as superseded_by, 'replaced' as reason
    from delivered_months
    inner join file_pairs on file_id = older_id
    where replaces_all and (newer_id, population) in (select (file_id, population) from delivered_months)
),

months as (
    select
        if(newer.value is null, newer, older) as loser,
        if(newer.value is null, older_id, newer_id) as winner_id,
        case when is_same_release then 'repeated' when newer.value is null then 'missing' else 'replaced' end
            as reason
    from shared_months
)

select distinct on (is_set_aside, row_id) *
from (from of_older_releases union all select loser.is_set_aside, loser.row_id, winner_id, reason from months)
order by is_set_aside, row_id, superseded_by desc
