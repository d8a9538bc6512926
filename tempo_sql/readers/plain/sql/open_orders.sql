-- Birth orders that run out are all the births, so the last of them make an open order.
with marked as (
    select facts.*, open_from, (suffix(measure, 'births') and birth_order >= open_from) is true as is_late
    from facts
    left join (from last_orders where runs_out) using (population)
)

select * exclude (open_from, is_late) from marked where not is_late
union all by name
select
    population, measure, shape, year, year_span, age, age_width, age_kind, open_from as birth_order,
    'open' as order_kind,
    if(count(value) = count(*), sum(value), null) as value, max(flags) as flags, min(line) as line,
    false as is_absent
from marked
where is_late
group by all
