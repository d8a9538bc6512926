-- Each part's fertility, borrowing strength from its parent and from its own other years. Its schedule
-- is taken as the parent's, re-timed (Schoen 2011) and scaled. A large part keeps nearly its own
-- figures, which are in period_indicators. A year has a row if the part has rates and the parent a TFR.
-- key: source, parent, population, year
-- scope: source
-- requires: population_parts
with schedules as (
    select source, parent, mid_age - age as age_offset, list(year) as years, list(age) as ages, list(parent_rate) as rates
    from areas.parent_rates
    group by source, parent, mid_age - age
),

figures as (
    select
        source, parent, population, age_offset,
        list(year) as area_years, list(tfr) as tfrs, list(mac - age_offset) as mean_ages
    from areas.pooled
    inner join (select distinct source, parent, mid_age - age as age_offset from areas.parent_rates) as offsets
        using (source, parent)
    group by source, parent, population, age_offset
),

solved as materialized (
    select
        source, parent, population,
        unnest(retimed_cohort_shift(
            years, ages, rates, area_years, tfrs, mean_ages,
            cohort_shift_min_age, cohort_shift_max_age, cohort_shift_estimator
        )) as item
    from figures
    inner join schedules using (source, parent, age_offset)
    cross join store.settings
),

retimed as (
    select source, parent, population, item.year as year, item.s as s, item.tfr_dagger as modelled from solved
),

own as (
    select source, population, year, tfr_dagger / nullif(tfr, 0) as own_ratio from period_indicators
)

select
    source,
    parent,
    population,
    year,
    -- The estimated total fertility rate.
    tfr,
    -- Its standard error, the parent's own included. NULL where the part has only printed rates.
    tfr_se,
    -- The estimated mean age at childbearing.
    mac,
    -- The cohort-shift-adjusted TFR† of the estimated rates, drawn towards the part's own adjustment as
    -- far as its births allow. It needs five unbroken single years, and has the doubts that indicators
    -- flags on the part's own: at the ends of those years, and where women move in numbers.
    coalesce(modelled + own_weight * (tfr * own_ratio - modelled), modelled) as tfr_dagger,
    -- tfr over the parent's TFR.
    relative_level,
    -- Schoen's s, which carries the parent's schedule to this mean age: above zero where births come later.
    s as timing
from areas.pooled
left join retimed using (source, parent, population, year)
left join own using (source, population, year)
