-- Cells that say the same thing are one row, unless each is a birth
select
    population, target, year, step, definition, edition, birth_order,
    order_part, order_parts, added_sex, parts, is_extra, is_entered,
    if($counts_rows, if(count(amount) = count(*), sum(amount), null), min(amount)) as amount,
    not $counts_rows and (min(amount) < max(amount) or count(amount) not in (0, count(*))) as is_in_conflict,
    max(flag) as flags, min(line) as line, min(position) as position, count(number) as numbers
from numbers
where reason is null
group by all
