-- A parent's women and scale in each year that can be split by part, beside those of the year before.
-- key: source, parent, year, age
-- requires: population_parts
select
    source, parent, year, age, women, scale,
    lag(women) over years as women_before,
    lag(scale) over years as scale_before
from areas.women
inner join (select source, parent, year, max(scale) as scale from areas.contributions group by all) as scales
    using (source, parent, year)
window years as (partition by source, parent, age order by year)
qualify lag(year + year_span) over years = year
