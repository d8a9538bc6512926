-- Two files' counts of the same month. One of unstated basis may be the same count as one of either
-- basis. One row per pair of counts.
with months as (
    select *, fact: {is_set_aside: is_set_aside, row_id: row_id, value: value, line: line} from delivered_months
)

select
    older_id, newer_id, is_same_release,
    printf('births for %s in %d-%02d', population, year, month) as place,
    one.fact as older,
    other.fact as newer
from months as one
inner join months as other using (population, year, month)
inner join file_pairs on (one.file_id, other.file_id) = (older_id, newer_id)
where coalesce(one.basis = other.basis, true) and not replaces_all
