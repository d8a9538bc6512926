-- One row per series whose birth orders end with no open one, and whether they run out: the last has
-- under 1 % of the births, give or take chance, or so few that the next may well have had none.
create temp table last_orders as
with orders as (
    select population, measure, birth_order, order_kind, sum(sum_of_rows) as births
    from schedules
    where measure in ('births', 'rate')
    group by all
),

series as (
    select
        population, max(birth_order) as last_order, bool_or(measure = 'rate') as has_rates,
        arg_max(births, birth_order) as of_last, 0.01 * sum(births) filter (birth_order > 0) as negligible,
        bool_or(order_kind = 'all') as has_total
    from orders
    group by all
    having bool_or(order_kind = 'single') and not bool_or(order_kind = 'open')
)

select
    population, last_order, has_total,
    not has_rates and not has_total and (
        of_last < negligible + 2 * sqrt(negligible) or ($$is_absent_zero and of_last < 30)
    ) is true as runs_out,
    if($$is_absent_zero, 5, least(last_order, 5)) as open_from
from series
