-- The fertility of real birth cohorts, all orders together.
-- key: source, population, cohort
with first_births as (
    select source, population, cohort, cfr as mothers
    from cohort.totals
    where birth_order = 1 and not is_open_order
),

medians as (
    select
        source, population, cohort,
        min_by(mid_age + 5e-1 - (cumulative_rate - 5e-1) / rate, age) as median_age_first_birth
    from cohort.first_births
    where cumulative_rate >= 5e-1 and rate > 0
    group by source, population, cohort
)

select
    source,
    population,
    cohort,
    -- Completed cohort fertility [children per woman]. NULL until ages 15 to 49 are all observed.
    -- needs (incomplete_cohorts): ages 15-49 all observed
    cfr,
    -- Forecast of completed fertility [children per woman]. Our own estimate, for cohorts seen to age
    -- 25 or later; equal to cfr once that is known. Method: tempo_sql, fitted to HFD.
    -- needs: a cohort observed from 15 to 25 or later, and a last run of ten unbroken years to go on from
    -- derived from: cfr
    coalesce(cfr, blend) as cfr_forecast,
    -- Forecast of completed fertility, lower [children per woman]. The lower end of our own 80 %
    -- interval. Method: tempo_sql, fitted to HFD.
    -- derived from: cfr_forecast
    coalesce(cfr, blend_lower) as cfr_forecast_lower,
    -- Forecast of completed fertility, upper [children per woman]. The upper end of our own 80 %
    -- interval. Method: tempo_sql, fitted to HFD.
    -- derived from: cfr_forecast
    coalesce(cfr, blend_upper) as cfr_forecast_upper,
    -- Cohort mean age at childbearing [years]. NULL until the cohort is complete.
    -- needs (incomplete_cohorts): ages 15-49 all observed
    mac,
    -- Cohort fertility so far [children per woman]. NULL unless every age from 15 on was observed.
    -- needs: every age from 15 on observed
    fertility_so_far,
    -- The oldest age observed, which fertility_so_far includes.
    last_age as age_reached,
    -- Childlessness [share of women]. One less the first births of a complete cohort; migration can
    -- push it below zero. NULL without birth orders.
    -- needs (incomplete_cohort_orders): birth orders at all ages 15-49
    1 - mothers as childlessness,
    -- Cohort fertility translated from the TFR [children per woman]. TFR(c + μ) / (1 − μ′), with the
    -- cohort mean age μ; NULL unless both neighbouring cohorts are complete. Method: Ryder 1964.
    -- needs: both neighbouring cohorts complete, and a TFR in the years of the cohort's mean age
    -- derived from: cfr
    cfr_ryder,
    cast(basis as varchar) as lexis_basis,
    -- The standard error of cfr. NULL where the cohort rests on printed rates.
    cfr_se,
    -- Cohort fertility by age 40 [children per woman]. Births before the 40th birthday.
    -- needs: ages 15-39 all observed
    -- derived from: cfr
    at_40 as cfr_at_40,
    -- Median age at first birth [years]. The age by which half of all the cohort's women are mothers.
    -- needs: birth orders from age 15 until half of the women have had a child
    median_age_first_birth,
    -- Forecast of childlessness [share of women]. Our own estimate, for cohorts seen to age 30 or later:
    -- those still childless keep the latest chance of a first birth at each age. Equal to childlessness
    -- once that is known. Method: tempo_sql.
    -- needs: birth orders from age 15 to 30 or later, and some women still childless in it and each older cohort
    -- derived from: childlessness
    coalesce(1 - mothers, childless) as childlessness_forecast,
    -- Forecast of childlessness, lower [share of women]. The lower end of our own 80 % interval.
    -- Method: tempo_sql, fitted to HFD.
    -- derived from: childlessness_forecast
    coalesce(1 - mothers, childless_lower) as childlessness_forecast_lower,
    -- Forecast of childlessness, upper [share of women]. The upper end of our own 80 % interval.
    -- Method: tempo_sql, fitted to HFD.
    -- derived from: childlessness_forecast
    coalesce(1 - mothers, childless_upper) as childlessness_forecast_upper
from cohort.totals
left join first_births using (source, population, cohort)
left join forecast.completions using (source, population, cohort)
left join cohort.ryder using (source, population, cohort, birth_order)
left join medians using (source, population, cohort)
left join cohort.childlessness_to_come using (source, population, cohort)
where birth_order = 0
