-- The first births of each cohort by age.
-- key: source, population, cohort, age
-- requires: facts.lexis where birth_order > 0
select source, population, cohort, age, mid_age, rate, rate_variance, cumulative_rate
from cohort.rates
where birth_order = 1 and not is_open_order
