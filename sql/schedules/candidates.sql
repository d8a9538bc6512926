-- Every way to a year's rates: counts or printed rates, in each shape.
-- key: source, population, basis, shape, is_by_order, year, year_span, birth_order, age
-- inline
select
    source, population, basis, shape, is_by_order, year, year_span, birth_order, is_open_order,
    age, age_width, rate, births, exposure, released_on,
    births_of_unknown_age, births_of_unknown_order, has_grouped_exposure, mixes_releases
from schedules.published_rates
union all
select
    source, population, basis, shape, is_by_order, year, year_span, 0 as birth_order,
    false as is_open_order, age, age_width, rate, births, exposure, released_on,
    births_of_unknown_age, births_of_unknown_order, has_grouped_exposure, mixes_releases
from schedules.summed_orders
