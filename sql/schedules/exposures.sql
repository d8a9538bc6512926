-- Woman-years by single age for each series that has births or rates, from published
-- exposure or from stocks. A group of women is shared evenly among its ages. Of several kinds of women,
-- the fullest counts, and then the newest.
-- key: source, population, year, year_span, is_age_reached, age
-- requires: facts.lexis where measure not in ('births', 'rate')
with needed as (
    select distinct source, population, shape = 'vertical' as is_age_reached
    from schedules.published_cells
    where measure in ('births', 'rate')
    union
    select source, population, unnest([false, true])
    from (select distinct source, population from facts.monthly) as with_months
),

-- What a count of year t and age a adds to the exposure of year t + year_step, age a + age_step.
-- With age reached in the year, the exposure follows the cohort across its birthday.
recipes as (
    select *
    from (
        values
        ('exposure', false, 0, 0, 2),
        ('exposure', true, 0, 0, 1), ('exposure', true, 0, 1, 1),
        ('vertical_exposure', true, 0, 0, 2),
        ('women_midyear', false, 0, 0, 2),
        ('women_midyear', true, 0, 0, 1), ('women_midyear', true, 0, 1, 1),
        ('women_jan1', false, 0, 0, 1), ('women_jan1', false, -1, 0, 1),
        ('women_jan1', true, 0, 1, 1), ('women_jan1', true, -1, 0, 1),
        ('women_dec31', false, 0, 0, 1), ('women_dec31', false, 1, 0, 1),
        ('women_dec31', true, 0, 0, 1), ('women_dec31', true, 1, 1, 1)
    ) as recipes (origin, is_age_reached, year_step, age_step, halves)
),

counts as (
    select
        source, population, measure, shape, year, year_span, age, age_width, released_on,
        coalesce(recency, 0) as recency,
        case
            when measure = 'exposure' and shape = 'vertical' then 'vertical_exposure' else measure
        end as origin,
        unnest(generate_series(age, age + age_width - 1)) as single_age,
        value / age_width as women
    from schedules.finest_ages
    left join store.recency using (source, population, measure, shape, is_by_order, year)
    where measure not in ('births', 'rate') and (year_span = 1 or measure = 'exposure')
),

counted as (
    select
        source, population, measure, origin, shape, year_span, is_age_reached,
        year + year_step as year,
        cast(single_age + age_step as integer) as age,
        sum(women * halves) / 2 as exposure,
        max(age_width) > 1 as is_grouped,
        min(case when age_width > 1 then counts.age + age_step end) as group_start,
        max(case when age_width > 1 then counts.age + age_step + age_width end) as group_end,
        max(released_on) as released_on,
        max(recency) as recency
    from counts
    inner join recipes using (origin)
    semi join needed using (source, population, is_age_reached)
    group by
        source, population, measure, origin, shape, year_span, is_age_reached,
        counts.year + year_step, single_age + age_step
    having sum(halves) = 2
),

periods as (
    select distinct source, population, year as first_year, year_span as years
    from schedules.published_cells
    where measure in ('births', 'rate') and year_span > 1
),

-- The births of several years may also meet the sum of those years' exposure.
candidates as (
    select * from counted
    union all
    select
        source, population, measure, 'yearly ' || origin as origin, shape, years as year_span, is_age_reached,
        first_year as year, age,
        sum(exposure) as exposure,
        bool_or(is_grouped) as is_grouped,
        min(group_start) as group_start,
        max(group_end) as group_end,
        max(released_on) as released_on,
        max(recency) as recency
    from counted
    inner join periods using (source, population)
    where counted.year_span = 1 and counted.year between first_year and first_year + years - 1
    group by source, population, measure, counted.origin, shape, years, is_age_reached, first_year, age
    having count(*) = years
),

chosen as (
    select source, population, year, year_span, is_age_reached, origin, shape
    from candidates
    group by source, population, year, year_span, is_age_reached, origin, shape
    qualify row_number() over (
        partition by source, population, year, year_span, is_age_reached
        order by
            count(*) filter (where age between $FIRST_CORE_AGE and $LAST_CORE_AGE) desc,
            max(recency) desc,
            shape = 'horizontal',
            bool_or(is_grouped),
            max(released_on) desc nulls last,
            origin <> 'vertical_exposure', origin, shape
    ) = 1
)

select
    source, population, year, year_span, is_age_reached, age, exposure, is_grouped, group_start, group_end,
    released_on, measure, recency
from candidates
semi join chosen using (source, population, year, year_span, is_age_reached, origin, shape)
