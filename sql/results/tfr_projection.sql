-- Fertility momentum played out (Goldstein and Cassidy 2016, section 2.6). Not a forecast: it assumes
-- that quantum and shifts are held fixed at their last values, and that cohorts not yet of
-- childbearing age keep the timing of the youngest. The end of postponement is a what-if: in the
-- backtest it predicts the level no better than freezing the TFR does. period_forecasts has the forecast.
-- key: source, population, year
with last_years as (
    select source, population, year as run_end, tfr
    from period.runs
    qualify year = max(year) over (partition by source, population)
),

projected as materialized (
    select
        source, population, run_end, tfr,
        unnest(project_tfr(years, ages, rates, cohorts, shifts)) as step
    from cohort.shifted_surfaces
    inner join last_years using (source, population, run_end)
),

-- The last year has no central difference, so the year before gives the period quantum.
period_quantum as (
    select source, population, year + 1 as run_end, tfr_bf from period.bongaarts_feeney
)

select
    source,
    population,
    step.year as year,
    -- The last observed year.
    run_end as base_year,
    -- The TFR under the cohort-shift model, which drifts towards the base year's tfr_dagger.
    tfr + step.change as tfr_cohort_shift,
    -- The TFR under the period-shift model: at once the latest tfr_bf. NULL without birth orders.
    tfr_bf as tfr_period_shift
from projected
left join period_quantum using (source, population, run_end)
