-- A year of zeros, where other years have many births, is one that is missing.
-- runs for: births
select
    false as is_refusal, population, year, format('{}, {}: all its births are 0', population, year) as cause
from schedules
where measure = 'births'
group by population, year
qualify max(sum(sum_of_ages)) over (partition by population) > 100
    and sum(coalesce(sum_of_ages, 0) + unknown + coalesce(stated_total, 0)) = 0
