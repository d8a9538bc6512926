-- The plain table. Of a month's editions, the latest with a number stands.
select
    population, name, iso_code, parent, left(year, 4)::integer as year, step as month, definition as basis,
    target as measure, value, flags, line
from figures
left join populations using (population)
where step <> 'total' and birth_order = 'all'
qualify count(value) over (partition by population, figures.year) > 0
    and row_number() over (
        partition by population, figures.year, step, definition order by value is null, edition::double desc
    ) = 1
order by position
