-- Each part's TFR and mean age, borrowing strength from its parent and from its own other years.
-- key: source, parent, population, year
-- requires: population_parts
with figures as (
    select
        source, parent, area, year, is_level, exception_size,
        case when is_level then level_gap else age_gap end as value,
        case when is_level then level_precision else age_precision end as weight
    from areas.differences
    -- An exceptional part typically differs by 30 % in its level, or by 1.5 years in its mean age.
    cross join (values (true, 3e-1), (false, 15e-1)) as figures (is_level, exception_size)
),

solved as materialized (
    select
        source, parent, is_level,
        unnest(pool_areas(list(area), list(year), list(value), list(weight), exception_size)) as item
    from figures
    group by source, parent, is_level, exception_size
),

estimates as (
    select
        source, parent, item.area as area, item.year as year,
        max(item.value) filter (where is_level) as gap,
        max(item.variance) filter (where is_level) as variance,
        max(item.value) filter (where not is_level) as shift
    from solved
    group by source, parent, item.area, item.year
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
