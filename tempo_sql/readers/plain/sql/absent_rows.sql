-- The zeros that stand for the rows which a count leaves out, from each series' own ages and orders.
-- An age group is one number here, since there may be millions: 100 × age + 4 × width, and 1 more if it
-- is open below, or 2 if above.
create temp macro first_age(it) as if(it % 4 = 1, 0, it // 100);
create temp macro end_age(it) as if(it % 4 = 2, 999, it // 100 + it % 100 // 4);
create temp macro apart_from(taken, offered) as [
    it for it in offered
    if not list_contains(taken, it)
        and not list_bool_or([first_age(own) < end_age(it) and first_age(it) < end_age(own) for own in taken])
];

with own_orders as (
    select
        {'population': population, 'measure': measure, 'shape': shape, 'year_span': year_span} as series,
        year, birth_order, order_kind, sum(value) as births,
        list(age::integer * 100 + age_width::integer * 4 + list_position(['closed', 'open_below', 'open_above'], age_kind) - 1)
            filter (age >= 0 and age_width <= $WIDEST_AGE_GROUP) as groups
    from facts
    where measure in ('births', 'rate')
    group by population, measure, shape, year_span, year, birth_order, order_kind
),

own_years as (
    select
        series, year, sum(births) as births, list_distinct(flatten(list(groups))) as own_groups,
        coalesce(list_max([it % 100 // 4 for it in own_groups if it % 4 = 0]), 1) as widest
    from own_orders
    where groups is not null
    group by series, year
),

-- A year with no row at all had no births, if the years beside it have so few that chance allows it. At
-- a series' ends, the years that the table covers say how far that goes.
years as (
    select series, year as like_year, widest, own_groups, unnest(range(since, until)) as year
    from (
        select
            *,
            series.measure = 'births' and series.year_span = 1 as is_yearly_count,
            if(
                is_yearly_count and lag(year) over own is null and births * (year - covered.first_year) <= 12,
                covered.first_year, year
            ) as since,
            case
                when not is_yearly_count then year + 1
                when births + lead(births) over own <= 24 then lead(year) over own
                when lead(year) over own is null and births * (covered.last_year - year) <= 12
                    then covered.last_year + 1
                else year + 1
            end as until
        from own_years, covered
        window own as (partition by series order by year)
    )
),

-- A year borrows the groups of its series' years that are grouped like it, and then the usual ones.
seen_groups as (
    select series, widest, list_distinct(flatten(list(own_groups))) as seen from own_years group by all
),

usual_groups as (
    select
        series, widest, seen,
        [
            age * 100 + widest * 4 for age in range(
                if(widest = 1, greatest($YOUNGEST_MOTHER, least(list_min(seen) // 100, 15)), 15),
                if(widest = 1, least($OLDEST_MOTHER, greatest(list_max(seen) // 100, 49)), 49) + 1,
                widest
            ) if widest in (1, 5)
        ] as usual
    from seen_groups
),

year_groups as (
    select
        series, year, like_year,
        own_groups || apart_from(own_groups, seen || apart_from(seen, usual)) as wanted_groups
    from years
    inner join usual_groups using (series, widest)
),

series_orders as (
    select
        series,
        coalesce(any_value(open_from), max(birth_order)) as last_order,
        any_value(open_from) is not null or bool_or(order_kind = 'open') as is_open
    from own_orders
    left join last_orders on series.population = last_orders.population and runs_out
    group by series
),

-- A year that has only its totals, or none of them, says nothing of the rest.
year_orders as (
    select
        series, year,
        coalesce(max(birth_order) filter (order_kind = 'open'), any_value(last_order)) as last_order,
        any_value(is_open) as is_open
    from own_orders
    inner join series_orders using (series)
    where birth_order is not null
    group by series, year
),

orders as (
    select series, year as like_year, birth_order, order_kind from own_orders where order_kind = 'all'
    union all
    select series, year, birth_order, if(is_open and birth_order = last_order, 'open', 'single')
    from (select *, unnest(range(1, last_order + 1)) as birth_order from year_orders)
),

absent as (
    select
        unnest(year_groups.series), year_groups.year, orders.birth_order, orders.order_kind,
        unnest([it for it in wanted_groups if list_contains(own.groups, it) is not true]) as age_group
    from year_groups
    inner join orders using (series, like_year)
    left join own_orders as own
        on year_groups.series = own.series and year_groups.year = own.year and orders.order_kind = own.order_kind
            and orders.birth_order is not distinct from own.birth_order
    where len(wanted_groups) > coalesce(len(own.groups), 0)
)

select
    population, measure, shape, year, year_span, null as cohort, age_group // 100 as age,
    age_group % 100 // 4 as age_width, ['closed', 'open_below', 'open_above'][age_group % 4 + 1] as age_kind,
    birth_order, order_kind, 0 as value, null as flags, null as line, true as is_absent
from absent
order by all
