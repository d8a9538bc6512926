-- Over one birth per woman and year, unless it rests on under ten births. One that was let in before
-- is not judged again.
select source, population, population || ' has ' || message as message
from flags.impossible
semi join changed_series using (source, population)
anti join stored_impossible using (source, population, message)
where "check" = 'impossible_rate'
order by population, year, message
