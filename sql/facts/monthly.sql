-- The births by month that the models by series start from: those loaded, and the sums of parts.
-- inline
select source, population, year, month, value, basis, flags, released_on
from monthly_fact
union all
select * from parts.summed_months
