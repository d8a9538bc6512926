-- The facts that a parent takes from its parts, for what was not loaded of it. One row per number.
-- scope: source
with exposures as (
    select *
    from parts.exposures
    left join parts.open_years using (source, parent, kind, year)
    -- A loaded parent's first or last year may need a stock that only its parts have.
    qualify missing_count is not null
        or (is_own and not bool_or(is_whole) over (partition by source, parent, is_own, kind, year))
),

cells as (
    select
        source, parent, kind, shape, year, year_span, cohort, age, age_width, age_kind, birth_order, order_kind,
        is_by_order, value, flags, released_on
    from parts.births
    semi join parts.open_years using (source, parent, kind, year)
    union all
    select
        source, parent, kind, shape, year, year_span, cohort, age, age_width, age_kind, null as birth_order,
        'all' as order_kind, false as is_by_order, value, flags, released_on
    from exposures
    union all
    -- So that a parent that was not loaded is a series even if no year can be summed.
    select
        source, parent, kind, 'square' as shape, year, 1 as year_span, null as cohort, null as age,
        null as age_width, 'total' as age_kind, null as birth_order, 'all' as order_kind, false as is_by_order,
        null as value, null as flags, null as released_on
    from parts.open_years
    anti join (select source, parent from parts.summands where is_own) as loaded using (source, parent)
    where kind in ('births', 'exposure')
)

select
    source, parent as population, cast(kind as $MEASURE) as measure, cast(shape as $SHAPE) as shape,
    case when shape <> 'horizontal' then year end as year,
    year_span, cohort, age, age_width, cast(age_kind as $AGE_KIND) as age_kind,
    birth_order, cast(order_kind as $ORDER_KIND) as order_kind, is_by_order, value, flags, released_on
from cells
