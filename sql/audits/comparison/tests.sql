-- How unlikely a move must be, so that chance alone seldom stops any series of a delivery, however many
-- it has. Each kind of test may cry wolf in one delivery of a hundred (Bonferroni), and a third as
-- often among areas, where chance alone sets every limit. One row per source.
select
    source,
    count(distinct population) as series_count,
    -- So many are a country's areas, of which some are small, and some will stray.
    series_count > 60 as is_of_areas,
    if(is_of_areas, 0.003, 0.01) / count(*) as tail,
    standard_errors(tail) as critical
from (
    select source, population from pairs
    union all
    select source, population from paired_months
)
group by source
