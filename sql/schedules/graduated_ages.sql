-- Age groups graduated to single ages, with their births shared to match.
-- key: source, population, year, birth_order, age
-- requires: facts.lexis where age_width > 1 or age_kind in ('open_below', 'open_above')
with age_groups as (
    select *, 100 * year + birth_order as schedule
    from schedules.chosen_cells
    where age_width > 1 and rate is not null
),

graduated as materialized (
    select
        source, population,
        unnest(graduate_schedules(list(100 * year + birth_order), list(age), list(age_width), list(rate)))
            as single
    from schedules.chosen_cells
    semi join age_groups using (source, population, year, birth_order)
    where rate is not null
    group by source, population
),

single_ages as (
    select
        source, population, single.schedule as schedule, single.group_age as age,
        single.age as single_age, single.rate as single_rate
    from graduated
)

select
    source, population, year, year_span, birth_order, is_open_order, is_complete, is_projected, age_offset,
    single_age as age,
    single_rate as rate,
    births / age_width * coalesce(single_rate / nullif(age_groups.rate, 0), 1) as births,
    exposure / age_width as exposure
from age_groups
inner join single_ages using (source, population, schedule, age)
