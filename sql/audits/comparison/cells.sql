-- What the changed series publish. It is read twice: as `stored_cells` before a build, and as
-- `delivered_cells` after it. One row per figure and age; the age is NULL for a figure that has none.
-- A rate has its `women` where it comes from counts.
with ages as (
    select * from age_specific_rates semi join changed_series using (source, population) where not is_projected
),

years as (
    select * from period_indicators semi join changed_series using (source, population) where not is_projected
),

cells as (
    select source, population, 'TFR' as kind, year, age, rate as value, is_year_complete as is_whole,
        if(births is null, null, exposure) as women
    from ages
    union all
    select source, population, 'births', year, age, births, true, null from ages
    union all
    select source, population, 'women', year, age, exposure, true, null from ages
    union all
    select
        source, population, 'TFR of order ' || birth_order || if(is_open_order, '+', ''), year, age,
        rate, is_year_complete, if(births is null, null, exposure)
    from age_specific_rates_by_order
    semi join changed_series using (source, population)
    where not is_projected
    union all
    -- Births in age groups have no single ages until their women are loaded.
    select source, population, 'number of births', year, null, births, true, null from years
    union all
    select source, population, 'PATFR', year, null, patfr, true, null from years
    union all
    select source, population, 'completed fertility', cohort, null, cfr, true, null
    from cohort_indicators
    semi join changed_series using (source, population)
)

-- Rounding can leave a graduated rate just below zero, which has no root.
select source, population, kind, year, age, greatest(value, 0) as value, is_whole, women
from cells
where cells.value is not null
