-- A new year with some of the birth orders of the year before, but not all, as in a file cut short.
-- It may have none yet, and its open order may change.
with orders as (
    select * from figures where side = 'delivered' and kind like 'TFR of order %'
),

new_years as (
    select source, population, year, old_year
    from pairs
    where is_new and year > old_year and kind like 'TFR of order %'
    group by all
),

regrouped as (
    select source, population, new_years.year
    from new_years
    inner join orders using (source, population, year)
    anti join (select * rename (year as old_year) from orders) using (source, population, kind, old_year)
)

select
    source, population,
    printf('%s has no %s in %d, where %d had %.3f', population, kind, new_years.year, old_year, total) as message
from new_years
inner join (select * rename (year as old_year) from orders) using (source, population, old_year)
inner join sampling_noise using (source, population)
anti join orders using (source, population, year, kind)
anti join regrouped using (source, population, year)
where total > 30 * one_birth
order by population, year, kind
