-- The facts by age that the models by series start from.
-- inline
select
    source, population, measure, shape, year, year_span, cohort, age, age_width, age_kind, birth_order,
    order_kind, is_by_order, value, flags, released_on
from lexis_fact
