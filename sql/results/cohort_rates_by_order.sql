-- The fertility rates of real birth cohorts for each birth order, over women of all parities.
-- key: source, population, cohort, birth_order, age
-- view
select
    source,
    population,
    cohort,
    birth_order,
    age,
    is_open_order,
    -- Births of this order per woman at this age.
    rate,
    -- Births of this order per woman to the end of this age. NULL unless every age from 15 on was observed.
    cumulative_rate,
    mid_age
from cohort.rates
where birth_order > 0
