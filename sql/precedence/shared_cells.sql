-- Two rivals' facts whose ages meet, where the year as a whole does not settle between them. One row
-- per pair of facts.
with sides as not materialized (
    select
        older_id, newer_id, is_same_release, is_replaced, population, period, age, fact,
        file_id = newer_id as is_newer,
        hash(measure, shape, is_by_order, year_span, cohort, birth_order) as schedule,
        (age, age_width, age_kind, order_kind) as cell,
        unnest(if(age is null, [-1], range(age, age + age_width))) as single_age
    from (select *, fact: {is_set_aside: is_set_aside, row_id: row_id, value: value, line: line, strength: strength} from contested_facts)
    inner join shared_years using (population, measure, shape, is_by_order, period, year_span)
    where file_id in (older_id, newer_id) and (not is_replaced or has_supplied_zeros)
)

select distinct
    older_id, newer_id, older.is_same_release, older.is_replaced, population,
    concat('for ', population, ' in ', period, ' at age ', newer.age) as place,
    older.cell is not distinct from newer.cell as is_same_cell,
    older.fact as older,
    newer.fact as newer
from (from sides where not is_newer) as older
inner join (from sides where is_newer) as newer using (older_id, newer_id, population, period, schedule, single_age)
where is_same_cell or single_age >= 0
