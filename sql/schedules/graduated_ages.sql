-- Age groups graduated to single ages, with their births shared to match.
-- key: source, population, year, birth_order, age
with age_groups as (
    select * from schedules.chosen_cells where age_width > 1 and rate is not null
),

graduated as materialized (
    select
        source, population, year, birth_order,
        unnest(graduate(list(age), list(age_width), list(rate))) as single
    from schedules.chosen_cells
    semi join age_groups using (source, population, year, birth_order)
    where rate is not null
    group by source, population, year, birth_order
)

select
    source, population, year, year_span, birth_order, is_open_order, is_complete, is_projected, age_offset,
    single.age as age,
    single.rate as rate,
    births / age_width * coalesce(single.rate / nullif(age_groups.rate, 0), 1) as births,
    exposure / age_width as exposure
from age_groups
inner join graduated using (source, population, year, birth_order)
where single.age between age_groups.age and age_groups.age + age_width - 1
