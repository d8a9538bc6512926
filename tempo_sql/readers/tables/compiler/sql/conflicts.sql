-- The first keys that have two numbers: the positions of two such cells, and how many keys there are
with disputed as (
    select *, count(*) over () as key_count from merged
    where is_in_conflict and not is_extra
    order by position limit $most
)
select disputed.position, min(other.position), key_count
from disputed
inner join numbers as first using (position, target)
inner join numbers as other
    on (other.population, other.target, other.year, other.step, other.birth_order)
        = (first.population, first.target, first.year, first.step, first.birth_order)
    and (other.definition, other.edition, other.order_part, other.added_sex, other.parts)
        is not distinct from (first.definition, first.edition, first.order_part, first.added_sex, first.parts)
where other.reason is null and other.amount is distinct from first.amount
group by all
order by 1
