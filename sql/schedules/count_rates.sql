-- Births over exposure. Births whose exposure has not been loaded keep a NULL rate.
-- key: source, population, shape, is_by_order, year, year_span, birth_order, age
-- requires: facts.lexis where measure = 'births'
with births as (
    select *, shape = 'vertical' as is_age_reached from schedules.births
)

select
    source, population, shape, is_by_order, year, year_span, birth_order, is_open_order,
    age, age_width, births, exposure,
    births / nullif(exposure, 0) as rate,
    births_of_unknown_age,
    births_of_unknown_order,
    has_grouped_exposure,
    least(released_on, exposure_released_on) as released_on,
    coalesce(released_on <> exposure_released_on, false) as mixes_releases
from births
left join schedules.cell_exposures using (source, population, year, year_span, is_age_reached, age, age_width)
