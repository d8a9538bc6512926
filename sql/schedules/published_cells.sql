-- The counts and rates that a schedule can be made from. From here on, birth order 0 stands for all
-- orders and -1 for an unknown order.
-- key: source, population, measure, shape, is_by_order, year, year_span, cohort, birth_order, age, age_width, age_kind
-- inline
with projected_years as (
    select source, population, year from schedules.unobserved_years where status = 'projected'
),

usable as (
    select * from schedules.observed_facts
    union all
    select *
    from facts.lexis as cells
    semi join projected_years as years
        on years.source = cells.source and years.population = cells.population and years.year = cells.year
    where measure in ('births', 'rate') and flags like '%projected%' and flags like '%unfinished%'
)

select
    source, population, measure, shape, is_by_order, year, year_span, cohort,
    age, age_width, age_kind, value, released_on,
    case order_kind when 'all' then 0 when 'unknown' then -1 else birth_order end as birth_order,
    order_kind = 'open' as is_open_order
from usable
where value is not null
    and (measure in ('births', 'rate', 'exposure', 'person_years') or measure like 'women%')
    and (
        age_kind = 'unknown'
        or (age between $YOUNGEST_MOTHER and $OLDEST_MOTHER and age_width <= $WIDEST_AGE_GROUP)
    )
