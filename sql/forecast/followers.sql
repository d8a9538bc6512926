-- The parts whose forecast follows a parent's, and how they stand to it. A part of several follows the
-- smallest. One that has left its parent, or has newer figures than it, goes by its own past.
-- key: source, population
-- requires: population_parts
with parents as (
    select source, population as parent, last_year as parent_year, base_year, chance
    from forecast.starts
),

last_years as (
    select source, population, max(year) as own_year
    from period_indicators
    where tfr is not null and not is_projected
    group by source, population
),

recent as (
    select source, parent, population, year, relative_level, timing, tfr_se / tfr as relative_se
    from area_estimates
    inner join parents using (source, parent)
    where year > parent_year - 20 and relative_level > 0 and timing is not null
),

-- How much of a difference from the parent has lasted five years among its parts, and what was new.
lasting as (
    select
        source, parent,
        least(greatest(sum(later * earlier) / nullif(sum(earlier * earlier), 0), 0), 1) as kept,
        avg(pow(later - earlier, 2)) / 5 as yearly_variance
    from (select source, parent, population, year, ln(relative_level) as later from recent) as ends
    inner join (select source, parent, population, year + 5 as year, ln(relative_level) as earlier from recent)
        as beginnings using (source, parent, population, year)
    group by source, parent
),

chosen as (
    select source, parent, population, year, relative_level, timing, relative_se
    from recent
    inner join parents using (source, parent)
    inner join last_years using (source, population)
    inner join population_parts using (source, parent, population)
    where own_year between parent_year - 5 and base_year and coalesce(last_year > parent_year, true)
    qualify row_number() over (partition by source, population order by chance desc, parent, year desc) = 1
)

select
    source, population, parent, relative_level, timing,
    year as pooled_year,
    nullif(sd_age * sd_age, 0) as age_variance,
    pow(coalesce(kept, 1), 1 / 5) as persistence,
    coalesce(relative_se * relative_se, 0) as variance,
    coalesce(yearly_variance, 0) as yearly_variance,
    -- Births of unknown residence may be in the parent alone.
    coalesce(abs(sum(births / parent_births) over (partition by source, parent) - 1) < 2e-2, false) as fills_parent
from chosen
left join lasting using (source, parent)
left join (select source, population, year, births from period_indicators) as of_parts
    using (source, population, year)
left join (
    select source, population as parent, year, nullif(births, 0) as parent_births, sd_age from period_indicators
) as of_parents using (source, parent, year)
