-- How far a figure of a large population may move, in a revision and from one year to a new one: its
-- level and one age's part of it as fractions, its mean age in years. Small populations get `chances`
-- standard errors more. A revision counts the same births again, and so gets fewer. A new figure
-- must also be beyond chance by its exact tail, for as many tests as the delivery makes.
-- docs/evidence.md has the evidence, from `python -m benchmarks.audits`.
select *, if(is_new, 4, 1.5) as chances
from (values
    (false, '%',                   0.10, 0.25, 0.25),
    (true,  'TFR',                 0.15, 0.50, 0.45),
    (true,  'TFR of order %',      0.20, 0.50, 0.45),
    (true,  'PATFR',               0.15, null, null),
    (true,  'number of births',    0.15, null, null),
    (true,  'completed fertility', 0.15, null, null),
    -- Counts by age also move as large and small cohorts pass through.
    (true,  'births',              0.15, 0.60, 0.60),
    (true,  'women',               0.08, 0.60, 0.60)
) as limits (is_new, kinds, level, mean_age, one_age)
