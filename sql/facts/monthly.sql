-- The births by month that the models by series start from.
-- inline
select source, population, year, month, value, basis, flags, released_on
from monthly_fact
