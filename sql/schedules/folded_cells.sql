-- Triangles and horizontal parallelograms folded into squares. A horizontal parallelogram lies half in
-- each of two years. Rates are weighted by exposure where that is loaded.
-- key: source, population, measure, shape, is_by_order, year, birth_order, age, age_kind
-- requires: facts.lexis where shape in ('triangle', 'horizontal')
with whole_cells as (
    select *
    from (select *, cohort + age as diagonal from schedules.published_cells) as cells
    anti join schedules.half_counted using (source, population, is_by_order, diagonal, shape, measure)
    where shape in ('triangle', 'horizontal')
),

halves as (
    select
        source, population, measure, shape, is_by_order, cohort, birth_order, is_open_order,
        age, age_width, age_kind, released_on,
        coalesce(year, diagonal + sides.is_later) as year,
        case when shape = 'horizontal' and measure <> 'rate' then value / 2 else value end as value
    from whole_cells
    inner join (values ('triangle', 0), ('horizontal', 0), ('horizontal', 1))
        as sides (shape, is_later) using (shape)
),

weights as (
    select source, population, shape, year, cohort, age, value as weight
    from halves
    where measure = 'exposure'
)

select
    source, population, measure, shape, is_by_order, year, birth_order, is_open_order,
    age, age_width, age_kind,
    case
        when measure <> 'rate' then sum(value)
        when count(weight) = count(*) then sum(value * weight) / nullif(sum(weight), 0)
        else avg(value)
    end as value,
    max(released_on) as released_on
from halves
left join weights using (source, population, shape, year, cohort, age)
group by
    source, population, measure, shape, is_by_order, year, birth_order, is_open_order,
    age, age_width, age_kind
-- An open age is not split into triangles.
having count(*) = 2 or (shape = 'triangle' and age_kind <> 'closed')
