-- The facts by age that the models by series start from: those loaded, and the sums of parts.
select
    source, population, measure, shape, year, year_span, cohort, age, age_width, age_kind, birth_order,
    order_kind, is_by_order, value, flags, released_on
from store.lexis_fact
union all
select * from parts.summed_facts
