-- The size that the changed series' printed rates betray, as `stored_scatter` before a build. One row
-- per series without counts.
select * from standard_errors.scatter semi join changed_series using (source, population)
