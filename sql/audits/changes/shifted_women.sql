-- A stored year whose women come back one age up or down, which hardly moves their level or mean age.
with cells as (
    select
        *,
        new_value <> old_value and (new_value = lag(old_value) over ages or new_value = lead(old_value) over ages)
            as is_shifted
    from paired_cells
    where not is_new and kind = 'women'
    window ages as (partition by source, population, year order by age)
)

select
    source, population,
    printf(
        '%s in %d has its women shifted by one age: at age %d, %s in place of %s',
        population, year, min(age) filter (is_shifted),
        shown('women', arg_min(new_value, age) filter (is_shifted)),
        shown('women', arg_min(old_value, age) filter (is_shifted))
    ) as message
from cells
group by source, population, year
having count(*) filter (is_shifted) > 0.75 * count(*)
order by population, year desc
