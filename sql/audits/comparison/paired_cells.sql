-- The two sides of each comparison, age by age. One row per comparison and age of its old side.
with old_cells as (
    select pairs.*, age, value, women
    from pairs
    inner join stored_cells using (source, population, kind, year)
    where not is_new
    union all
    select pairs.*, age, value, women
    from pairs
    inner join (select * rename (year as old_year) from delivered_cells) using (source, population, kind, old_year)
    where is_new
)

select
    old.source, old.population, old.kind, old.year, is_new, old_year, old.age,
    old.value as old_value,
    new.value as new_value,
    old.women as old_women,
    new.women as new_women
from old_cells as old
left join delivered_cells as new
    on (old.source, old.population, old.kind, old.year) = (new.source, new.population, new.kind, new.year)
    and old.age is not distinct from new.age
