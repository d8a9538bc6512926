-- The years in which cohorts that do not stay in the population have a quarter or more of the TFR.
-- key: source, population, year
-- requires: cohort.migration
select source, population, year
from (select *, year - age as cohort from period.schedules where birth_order = 0) as rates
left join cohort.migration using (source, population, cohort)
group by source, population, year
having sum(rate) filter (where size_ratio is not null) >= sum(rate) / 4
