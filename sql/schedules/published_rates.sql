-- Rates from counts, beside printed rates and those that conditional rates imply.
-- key: source, population, basis, shape, is_by_order, year, year_span, birth_order, age
-- inline
select
    source, population, cast('counts' as $BASIS) as basis, shape, is_by_order, year, year_span, birth_order,
    is_open_order, age, age_width, rate, births, exposure, released_on,
    births_of_unknown_age, births_of_unknown_order, has_grouped_exposure, mixes_releases
from schedules.count_rates
union all
select
    source, population, cast('rates' as $BASIS) as basis, shape, is_by_order, year, year_span, birth_order,
    is_open_order, age, age_width, value as rate, null as births, null as exposure, released_on,
    null as births_of_unknown_age, null as births_of_unknown_order, false as has_grouped_exposure,
    false as mixes_releases
from schedules.finest_ages
where measure = 'rate' and birth_order >= 0
union all
select
    source, population, cast('conditional rates' as $BASIS) as basis, cast('square' as $SHAPE) as shape,
    true as is_by_order, year, 1 as year_span, birth_order, is_open_order, age, 1 as age_width,
    rate, births, exposure, released_on,
    null as births_of_unknown_age, null as births_of_unknown_order, false as has_grouped_exposure,
    false as mixes_releases
from parity.implied_births
