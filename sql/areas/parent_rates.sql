-- Each parent's rates in the years in which it has a TFR.
-- key: source, parent, year, age
-- requires: population_parts
select source, parent, year, year_span, age, mid_age, rate as parent_rate
from (select *, population as parent from age_specific_rates) as rates
semi join areas.memberships using (source, parent, year)
where rate is not null
