-- A new year or month that lies where only a slip would put it. Projections go ahead step by step.
with years as (
    select distinct source, population, old_year, year
    from pairs
    where is_new and kind in ('TFR', 'number of births')
)

select source, population, printf('%s goes from %d to %d, a year still to come', population, old_year, year) as message
from years
where year - old_year > 5 and year(now()) between old_year and year - 1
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
