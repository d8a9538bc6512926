-- The first year still to come of each changed series that has one. It is read twice: as
-- `stored_years_ahead` and `delivered_years_ahead`. One row per series.
select source, population, min(year) as year
from findings
semi join changed_series using (source, population)
where "check" = 'projected' and year > year(now())
group by source, population
