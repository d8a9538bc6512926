-- The fertility rates of real birth cohorts, all birth orders together.
-- key: source, population, cohort, age
-- view
select
    source,
    population,
    cohort,
    age,
    -- Births per woman at this age.
    rate,
    -- Births per woman to the end of this age. NULL unless every age from 15 on was observed.
    cumulative_rate,
    mid_age
from cohort.rates
where birth_order = 0
