-- The zeros that stand for the rows which a count leaves out, from each series' own ages and orders.
with counted as not materialized (
    select
        *,
        if(age_kind = 'open_below', 0, age) as low,
        if(age_kind = 'open_above', 999, age + age_width) as high
    from facts
    where measure in ('births', 'rate')
),
own_ages as (
    select
        *, coalesce(max(age_width) filter (age_kind = 'closed') over same, 1) as widest
    from (
        select distinct population, measure, shape, year, year_span, age, age_width, age_kind, low, high
        from counted
        where age_width <= $WIDEST_AGE_GROUP
    )
    window same as (partition by population, measure, shape, year, year_span)
),
own_years as (select distinct population, measure, shape, year, year_span, widest from own_ages),
own_orders as (
    select population, measure, shape, year, year_span, birth_order, order_kind, sum(value) as births
    from counted
    group by all
),
-- A year with no row at all had no births if it lies between years with very few.
yearly as (
    select
        population, measure, shape, year as like_year, lead(year) over own as next_year,
        (sum(births) + lead(sum(births)) over own) / 2 as births
    from own_orders
    where measure = 'births' and year_span = 1
    group by population, measure, shape, year
    window own as (partition by population, shape order by year)
),
empty_years as (
    select population, measure, shape, unnest(range(like_year + 1, next_year)) as year, like_year
    from yearly
    where births <= 12
),
years as (
    select *, year as like_year from own_years
    union all by name
    select own_years.* replace (empty_years.year as year), like_year
    from empty_years
    inner join own_years using (population, measure, shape)
    where own_years.year = like_year
),
-- A year borrows the ages of its series' years that are grouped like it, and the usual ones.
seen_ages as (select distinct population, measure, shape, widest, age, age_width, age_kind, low, high from own_ages),
usual_ages as (
    select population, measure, shape, widest, age, widest as age_width, 'closed' as age_kind, age as low, age + widest as high
    from (
        select
            population, measure, shape, widest,
            unnest(range(
                if(widest = 1, greatest($YOUNGEST_MOTHER, least(min(age), 15)), 15),
                if(widest = 1, least($OLDEST_MOTHER, greatest(max(age), 49)), 49) + 1, widest
            )) as age
        from seen_ages
        where widest in (1, 5)
        group by population, measure, shape, widest
    ) as usual
    where not exists (
        from seen_ages as seen
        where (seen.population, seen.measure, seen.widest) = (usual.population, usual.measure, usual.widest)
            and seen.low < usual.age + usual.widest and usual.age < seen.high
    )
),
ages as (
    select population, measure, shape, year, year_span, age, age_width, age_kind from own_ages
    union all
    select population, measure, shape, year, year_span, age, age_width, age_kind
    from years
    inner join (from seen_ages union all from usual_ages) as lent using (population, measure, shape, widest)
    where not exists (
        from own_ages as own
        where own.population = years.population and own.measure = years.measure and own.year = years.year
            and own.low < lent.high and lent.low < own.high
    )
),
series_orders as (
    select
        population, measure,
        coalesce(any_value(open_from), max(birth_order)) as last_order,
        any_value(open_from) is not null or bool_or(order_kind = 'open') as is_open
    from own_orders
    left join (from last_orders where runs_out) using (population)
    group by all
),
-- A year that has only its totals, or none of them, says nothing of the rest.
year_orders as (
    select
        population, measure, shape, year as like_year, year_span,
        coalesce(max(birth_order) filter (order_kind = 'open'), any_value(last_order)) as last_order,
        any_value(is_open) as is_open
    from own_orders
    inner join series_orders using (population, measure)
    where birth_order is not null
    group by all
),
orders as (
    select population, measure, shape, year as like_year, year_span, birth_order, order_kind
    from own_orders
    where order_kind = 'all'
    union all
    select
        population, measure, shape, like_year, year_span, birth_order,
        if(is_open and birth_order = last_order, 'open', 'single')
    from (select *, unnest(range(1, last_order + 1)) as birth_order from year_orders)
),
absent as (
    select population, measure, shape, year, year_span, age, age_width, age_kind, birth_order, order_kind
    from years
    inner join ages using (population, measure, shape, year, year_span)
    inner join orders using (population, measure, shape, like_year, year_span)
    except
    select population, measure, shape, year, year_span, age, age_width, age_kind, birth_order, order_kind
    from counted
)
select *, null as cohort, 0 as value, null as flags, null as line, true as is_absent from absent order by all
