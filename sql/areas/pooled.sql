-- Each part's TFR and mean age, borrowing strength from its parent and from its own other years.
-- key: source, parent, population, year
-- requires: population_parts
-- An exceptional part typically differs by 30 % in its level, or by 1.5 years in its mean age.
with solved as materialized (
    select
        source, parent,
        unnest(pool_areas(list(area), list(year), list(level_gap), list(level_precision), 3e-1)) as level,
        unnest(pool_areas(list(area), list(year), list(age_gap), list(age_precision), 15e-1)) as age
    from areas.differences
    group by source, parent
),

estimates as (
    select
        source, parent, level.area as area, level.year as year,
        level.value as gap, level.variance as variance, age.value as shift
    from solved
)

select
    source, parent, population, year,
    parent_tfr * usual_level * greatest(1 + gap - ln(usual_level), 0) as tfr,
    -- How far the estimate rests on the part's own births of the year. The parent's error counts for the rest.
    least(variance * level_precision, 1) as own_weight,
    case
        when has_counts then parent_tfr * usual_level * sqrt(variance + parent_variance * (1 - own_weight * own_weight))
    end as tfr_se,
    parent_mac + shift as mac,
    tfr / observed_tfr as relative_level
from estimates
inner join areas.differences using (source, parent, area, year)
inner join areas.parents using (source, parent, year)
