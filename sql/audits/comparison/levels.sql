-- The TFRs of all series of the changed sources, as `stored_levels` before a build. One row per series
-- and year.
select source, population, year, tfr
from period_indicators
semi join changed_series using (source)
where tfr is not null and not is_projected
