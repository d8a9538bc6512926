-- Every way to a cohort's rates. From squares, cohort c at age a is the mean of years c + a and
-- c + a + 1; with age reached in the year, it is the one cell of year c + a.
-- key: source, population, basis, measure, is_by_order, cohort, birth_order, age
-- inline
with cells as not materialized (
    select
        source, population, birth_order, is_open_order, age, mid_age, rate, rate_variance,
        year - age as cohort
    from period.schedules
    where year_span = 1
),

next_year as (
    select
        source, population, birth_order, is_open_order, age, mid_age, rate, rate_variance,
        cohort - 1 as cohort
    from cells
)

select
    source, population, basis, measure, is_by_order, cohort, birth_order, is_open_order, age,
    age + 5e-1 as mid_age, rate, rate_variance, released_on
from cohort.published_rates
where rate is not null
union all
select
    source, population,
    case when mid_age = age then cast('vertical' as $SHAPE) else cast('square' as $SHAPE) end as basis,
    cast('rate' as $MEASURE) as measure,
    false as is_by_order,
    cohort, birth_order, is_open_order, age, mid_age,
    case when mid_age = age then cells.rate else (cells.rate + next_year.rate) / 2 end as rate,
    case
        when mid_age = age then cells.rate_variance else (cells.rate_variance + next_year.rate_variance) / 4
    end as rate_variance,
    null as released_on
from cells
left join next_year using (source, population, cohort, birth_order, is_open_order, age, mid_age)
where mid_age = age or next_year.rate is not null
