-- The years in which a part is greater than its total, or parts that are added up miss the file's own sum
select
    reason like 'parts of a total%' as is_part, population, left(year, 4)::integer,
    arg_min((value, amount), aside.position)
from numbers as aside
inner join figures using (population, target, year, step, birth_order)
where (aside.definition, aside.edition) is not distinct from (figures.definition, figures.edition)
    and reason in ('parts of a total that is used', 'of the parts that are added up')
    and target <> 'rate' and not is_extra
    and if(is_part, amount - value, abs(amount - value)) > $share * value + $few
group by all
order by all
