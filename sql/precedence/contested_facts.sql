-- The facts of rivals that are compared year by year. Their ages and birth orders are sets of bits,
-- in which bit 0 of the orders is all orders. One row per fact.
select
    * exclude (source, flags, released_on, superseded_by, reason),
    coalesce(year, cohort) as period,
    -- Of two files' facts for one cell the stronger counts, and between equals the newer.
    case when value is null then 0 when line = 0 then 1 else 2 end as strength,
    if(age is null, 0, (1::bigint << least(age + age_width, 62)) - (1::bigint << least(age, 61))) as ages,
    case order_kind
        when 'all' then 1
        when 'single' then 1 << least(birth_order, 29)
        when 'open' then (1 << 30) - (1 << least(birth_order, 29))
        else 0
    end as orders
from delivered_facts
semi join (
    select unnest([older_id, newer_id]) as file_id, population, measure, shape, is_by_order
    from rivals
    where not replaces_all
) using (file_id, population, measure, shape, is_by_order)
