-- The changed series' figures that cannot be, as `stored_impossible` before a build. One row per figure.
select source, population, message from flags.impossible semi join changed_series using (source, population)
