-- An age counted twice in a year's schedule.
select
    source, population,
    printf('%s has age %d twice in %d. Remove the repeated or overlapping rows', population, age, year)
        as message
from age_specific_rates
semi join changed_series using (source, population)
group by source, population, year, age
having count(*) > 1
order by population, year, age
