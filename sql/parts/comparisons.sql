-- A loaded parent's births and women beside the sums of its parts', on the ages that both have.
-- key: source, parent, kind, year
with cells as (
    select source, parent, is_own, kind, year, shape, year_span, age, age_width, value
    from parts.births
    where kind = 'births' and not is_by_order
    union all
    select source, parent, is_own, kind, year, shape, year_span, age, age_width, value
    from parts.exposures
    where kind = 'exposure' and is_whole
),

-- Each width and shape counts an age by itself, so these are averaged and not added.
ages as (
    select
        source, parent, is_own, kind, year, year_span, shape, age_width,
        unnest(generate_series(age, age + age_width - 1)) as age,
        sum(value) / age_width as value
    from cells
    group by source, parent, is_own, kind, year, year_span, shape, age, age_width
),

sides as (
    select
        source, parent, kind, year, year_span, age,
        avg(value) filter (where is_own) as own,
        avg(value) filter (where not is_own) as summed
    from ages
    group by all
)

select source, parent, kind, year, sum(summed) / nullif(sum(own), 0) - 1 as excess
from sides
where own + summed is not null
group by source, parent, kind, year
