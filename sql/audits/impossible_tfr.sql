-- A TFR that no population has had: over 12, or above zero and under 0.06, unless it rests on a
-- handful of women. One that was let in before is not judged again.
select source, population, population || ' has ' || message as message
from flags.impossible
semi join changed_series using (source, population)
anti join stored_impossible using (source, population, message)
where "check" = 'implausible_tfr'
order by population, year, message
