-- The cells of each year's chosen schedule, in single ages or groups. A printed rate keeps the births
-- and the women that are loaded for its cell.
-- key: source, population, year, birth_order, age
with choices as (
    select
        source, population, basis, shape, is_by_order, year, year_span, birth_order,
        is_complete, is_projected, age_offset
    from schedules.choices
),

chosen as not materialized (
    select *, shape = 'vertical' as is_age_reached
    from schedules.candidates
    inner join choices using (source, population, basis, shape, is_by_order, year, year_span, birth_order)
),

counted as (
    select source, population, shape, is_by_order, year, year_span, birth_order, age, age_width, births
    from schedules.candidates
    where basis = 'counts'
)

select
    source, population, year, year_span, birth_order, is_open_order, is_complete, is_projected, age_offset,
    age, age_width, rate, births, exposure
from chosen
where basis <> 'rates'
union all
select
    source, population, year, year_span, birth_order, is_open_order, is_complete, is_projected, age_offset,
    age, age_width, rate, counted.births, women.exposure
from chosen
left join counted using (source, population, shape, is_by_order, year, year_span, birth_order, age, age_width)
left join schedules.cell_exposures as women
    using (source, population, year, year_span, is_age_reached, age, age_width)
where basis = 'rates'
