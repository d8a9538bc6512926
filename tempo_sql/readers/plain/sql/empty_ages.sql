-- An empty age is unknown, unless a series' rows with one are the sums of its others, beyond chance.
with schedules as (
    select
        population, measure,
        sum(value) filter (age_kind = 'empty') as without_age,
        sum(value) filter (age_kind not in ('empty', 'total')) as others
    from facts
    group by population, measure, year, year_span, birth_order, order_kind
    having without_age is not null
),

series as (
    select
        population, measure,
        prefix(measure, 'total')
            or (sum(without_age) >= 5 and abs(sum(without_age) - sum(others)) <= 0.01 * sum(others)) as has_totals
    from schedules
    group by population, measure
)

select facts.* replace (if(age_kind = 'empty', if(has_totals, 'total', 'unknown'), age_kind) as age_kind)
from facts
left join series using (population, measure)
where age_kind <> 'empty' or (value is not null and measure <> 'rate')
