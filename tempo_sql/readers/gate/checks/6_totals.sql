-- Ages never exceed their total, and births from 15 to 49 fall short of it by little.
-- Offices round or perturb small cells, so a total may be off by a share and by a few.
select distinct on (population, year)
    false as is_refusal,
    population,
    year,
    format(
        '{}, {}: the ages add up to {:,.15g}, but the file''s total is {:,.15g}',
        population, year, sum_of_ages + unknown, stated_total
    ) as cause
from schedules
where measure <> 'rate' and (
    sum_of_ages + unknown - stated_total > 0.01 * stated_total + 5
    or (measure = 'births' and is_whole and stated_total - sum_of_ages - unknown > 0.02 * stated_total + 20)
)
order by population, year, measure, birth_order nulls first
