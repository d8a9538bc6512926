-- The facts of open age groups. Each is as wide as its neighbour, unless the table says otherwise.
with closed as (
    select distinct population_id, measure_id, age, age_width
    from facts
    where age_kind = 'closed' and age_width < $WIDEST_AGE_GROUP
),

neighbours as (
    select population_id, measure_id, age_kind, age, max(age_width) as neighbour_width
    from (
        select * replace (age + age_width as age), 'open_above' as age_kind from closed
        union all
        select *, 'open_below' from closed
    )
    group by all
),

widths as (
    select *, coalesce(age_width, neighbour_width, 1) as own_width
    from facts
    left join neighbours using (population_id, measure_id, age_kind, age)
    where prefix(age_kind, 'open')
),

-- Births "under 18" or at "40 and over" belong to all such ages from 15 to 44.
bounds as (
    select
        *,
        if(age_kind = 'open_below', age - $FIRST_CORE_AGE, $LAST_CORE_AGE + 1 - age) as core_width,
        if(suffix(measure, 'births'), greatest(own_width, core_width), own_width) as width
    from widths
)

select * exclude (neighbour_width, own_width, core_width, width) replace (
    if(age_kind = 'open_below', age - width, age) as age,
    width as age_width
)
from bounds
