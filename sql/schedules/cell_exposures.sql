-- The woman-years of each age, and of each age group that has births or a rate.
-- key: source, population, year, year_span, is_age_reached, age, age_width
-- inline
-- requires: facts.lexis where measure not in ('births', 'rate')
with age_groups as (
    select distinct source, population, year, year_span, shape = 'vertical' as is_age_reached, age, age_width
    from schedules.period_cells
    where measure in ('births', 'rate') and age_width > 1
),

ages_of_groups as (
    select
        source, population, year, year_span, is_age_reached, age as first_age, age_width,
        unnest(generate_series(age, age + age_width - 1)) as age
    from age_groups
)

select
    source, population, year, year_span, is_age_reached, age, 1 as age_width, exposure,
    is_grouped as has_grouped_exposure,
    released_on as exposure_released_on
from schedules.exposures
union all
select
    source, population, year, year_span, is_age_reached, first_age as age, age_width,
    sum(exposure) as exposure,
    -- Women in groups are exact for a cell that holds those groups whole.
    coalesce(min(group_start) < first_age or max(group_end) > first_age + age_width, false)
        as has_grouped_exposure,
    max(released_on) as exposure_released_on
from ages_of_groups
inner join schedules.exposures using (source, population, year, year_span, is_age_reached, age)
group by source, population, year, year_span, is_age_reached, first_age, age_width
having count(*) = age_width
