-- The shapes of schedules, for the checks that judge them.
-- runs for: rate, guessed

-- The largest schedule of each measure whose shape is judged.
create temp table largest as
select schedules.*
from schedules
cross join terms
where measure = 'rate' or list_contains(guessed, measure)
qualify row_number() over (
    partition by measure order by is_positive_at_prime_ages desc, sum_of_ages desc, population, year
) = 1;

-- One row per such measure: the level of some ages against the highest from 20 to 39.
create temp table profiles as
with by_age as (
    select
        cells.measure,
        unnest(range(age, age + age_width)) as single_age,
        value / if(cells.measure = 'rate', 1, age_width) as level
    from cells
    semi join largest
        on cells.population_id = largest.population_id and cells.measure_id = largest.measure_id
            and cells.shape_id = largest.shape_id and cells.year = largest.year
            and cells.year_span = largest.year_span and cells.order_kind_id = largest.order_kind_id
            and cells.birth_order is not distinct from largest.birth_order
    where is_finest and age_kind = 'closed' and value is not null
),

steps as (
    select measure, single_age, level, lag(level) over own as before, lead(level) over own as after
    from (
        from by_age
        where single_age between 15 and 49 and level > 0
        qualify level is distinct from lag(level) over (partition by measure order by single_age)
    )
    window own as (partition by measure order by single_age)
),

smoothness as (
    select
        measure,
        avg(abs(ln(level / before))) as roughness,
        -- Level, or straight lines, as a textbook has it.
        count(*) < 4 or avg((abs(before - 2 * level + after) < 1e-8)::integer) > 0.75 as is_made_up
    from steps
    group by measure
)

select
    measure, roughness, is_made_up,
    nullif(max(level) filter (single_age between 20 and 39), 0) as peak,
    avg(level) filter (single_age between 15 and 19) / peak as teens,
    avg(level) filter (single_age between 40 and 44) / peak as early_forties,
    avg(level) filter (single_age between 45 and 49) / peak as late_forties,
    avg(level) filter (single_age between 55 and 69) / peak as past_childbearing,
    list_contains(guessed, measure) as is_guessed
from by_age
inner join smoothness using (measure)
cross join terms
group by measure, roughness, is_made_up, guessed
having count(*) filter (level > 0) >= 5;
