-- The complete age schedule of each year, projected ones too, for all orders (birth order 0) and each order.
-- key: source, population, year, birth_order, age
-- inline
select
    source, population, year, year_span, 0 as birth_order, false as is_open_order, is_projected,
    age, mid_age, rate, births, exposure
from age_specific_rates
where is_year_complete and rate is not null
union all
select
    source, population, year, year_span, birth_order, is_open_order, is_projected,
    age, mid_age, rate, births, exposure
from age_specific_rates_by_order
where is_year_complete and rate is not null
