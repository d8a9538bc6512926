-- A new year or month that lies where only a slip would put it: over 50 years from its neighbour, or in
-- the future. Projections go ahead step by step, so only a first one over five years ahead fails.
with years as (
    select distinct source, population, old_year, year
    from pairs
    where is_new and kind in ('TFR', 'number of births')
)

select source, population, printf('%s has a year %d, far in the future', population, year) as message
from delivered_years_ahead
anti join stored_years_ahead using (source, population, year)
semi join stored_cells using (source, population)
where year > year(now()) + 5
union all
select source, population, printf('%s has a year %d, but none from there to %d', population, year, old_year)
from years
where abs(year - old_year) > 50
union all
select source, population, printf('%s has births in %d-%02d, a month still to come', population, year, month)
from delivered_months
anti join stored_months using (source, population, month_number)
where births > 0 and make_date(year, month, 1) > current_date
order by message
