-- The cohorts that plainly do not stay in their population, as in a university town or a group by
-- citizenship: at one childbearing age they are half as large again as at another, beyond chance.
-- key: source, population, cohort
select source, population, year - age as cohort, max(exposure) / min(exposure) as size_ratio
from age_specific_rates
where age between $FIRST_CORE_AGE and $LAST_CORE_AGE and exposure > 0 and year_span = 1 and not is_projected
group by source, population, year - age
having max(exposure) > 15e-1 * min(exposure) and pow(max(exposure) - min(exposure), 2) > 9 * max(exposure)
