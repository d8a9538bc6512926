-- An empty age is unknown, but for a row that is the sum of the others, and too large to be so by chance.
with marked as (
    select
        *,
        sum(if(age_kind = 'empty', null, value)) over (partition by population, year, year_span, measure, birth_order, order_kind) as others,
        prefix(measure, 'total') or (value >= 20 and abs(value - others) <= 0.01 * value) as is_total
    from facts
)
select * replace (if(age_kind = 'empty', if(is_total, 'total', 'unknown'), age_kind) as age_kind)
from marked
where age_kind <> 'empty' or (value is not null and measure <> 'rate')
