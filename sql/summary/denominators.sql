-- The years lived by everyone, and by women of 15 to 49 and of 15 to 44, in each year or longer period.
-- A stock of 1 January or 31 December is averaged with the next or the one before.
-- key: source, population, year
-- requires: facts.lexis where measure not in ('births', 'rate')
with bands as (
    select * from (values ('women_15_49', 50), ('women_15_44', 45)) as bands (band, end_age)
),

-- A group that crosses a band's end is left out, and so leaves the band short.
counts as (
    select source, population, band, measure, shape, year, year_span, sum(value) as people, max(released_on) as released_on
    from schedules.finest_ages
    cross join bands
    where (measure = 'exposure' or measure like 'women%' and year_span = 1)
        and age >= 15 and age + age_width <= end_age
    group by source, population, band, end_age, measure, shape, year, year_span
    having sum(age_width) = end_age - 15
    union all
    select source, population, 'everyone' as band, measure, 'square' as shape, year, 1 as year_span, people, released_on
    from summary.total_populations
    where people is not null
),

halves as (
    select
        source, population, band, measure, shape, year_span, released_on, people / 2 as people,
        unnest([year, year + case when measure like '%jan1' then -1 when measure like '%dec31' then 1 else 0 end]) as year
    from counts
),

candidates as (
    select years.source, years.population, years.year, band, sum(people) as people
    from period.years
    inner join halves
        on halves.source = years.source and halves.population = years.population
        and halves.year >= years.year and halves.year + halves.year_span <= years.year + years.year_span
    group by years.source, years.population, years.year, years.year_span, band, measure, shape, halves.year_span
    having sum(halves.year_span) = 2 * years.year_span
    qualify row_number() over (
        partition by years.source, years.population, years.year, band
        order by shape <> 'square', max(released_on) desc nulls last, measure, shape, halves.year_span
    ) = 1
),

wide as (
    select
        source, population, year,
        max(people) filter (where band = 'everyone') as people,
        max(people) filter (where band = 'women_15_49') as women_15_49,
        max(people) filter (where band = 'women_15_44') as women_15_44
    from candidates
    group by source, population, year
)

select
    source, population, year, women_15_49, women_15_44,
    -- A figure below its own women is that of one age, or is in thousands.
    case when people > coalesce(women_15_44, 0) then people end as everyone
from wide
