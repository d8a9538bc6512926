-- The TFR, mean age and births for 15 years ahead, for each series whose last ten years are unbroken.
-- These are our own estimates, and enter no indicator.
-- key: source, population, scenario, year
-- scope: source
with totals as (
    select
        source, population, scenario, year,
        sum(rate) as tfr,
        sum(rate * age) / nullif(sum(rate), 0) as mean_age,
        sum(women) filter (where age between 15 and 49) as women,
        sum(births) as births
    from rate_forecasts
    group by source, population, scenario, year
),

widths as (
    select source, population, 'forecast' as scenario, item.year as year, item.half_width as half_width
    from (select source, population, unnest(solution.years) as item from forecast.solutions) as items
),

office_years as (
    select distinct source, population, year, true as has_loaded_women
    from women_projections
    where count_year = year
)

select
    source,
    population,
    -- forecast: our best estimate. frozen: the base year's rates. postponement_ends: a what-if, in which
    -- the TFR reaches tfr_dagger_nowcast in ten years; it has predicted the level no better than frozen.
    -- Any other is a [scenarios.NAME] of tempo.toml.
    scenario,
    year,
    -- Children per woman. For the forecast, the median.
    tfr,
    -- The lower end of the forecast's 80 % interval for the TFR that will be observed. NULL in a scenario.
    tfr * exp(-half_width) as tfr_lower,
    -- The upper end.
    tfr * exp(half_width) as tfr_upper,
    -- The mean age at childbearing.
    mean_age + age_offset as mac,
    -- Woman-years at ages 15 to 49. NULL where no women are loaded.
    women,
    -- Births in the year. NULL where no women are loaded.
    births,
    -- The lower end of the forecast's 80 % interval, which takes the women as given. NULL in a scenario.
    births * exp(-half_width) as births_lower,
    -- The upper end.
    births * exp(half_width) as births_upper,
    -- The last year with a TFR, observed or estimated from births by month.
    base_year,
    -- Any of break (in the last ten years), follows_parent, from_months (the base year is an estimate),
    -- held_back, loaded_women (this year's women were loaded, not aged on), low_fertility (from a TFR under 1.3, where
    -- intervals have been too narrow), provisional (the last observed year) and
    -- untested (the TFR or its trend is outside what the backtest held), separated by commas.
    nullif(concat_ws(
        ',',
        case when has_break then 'break' end,
        case when is_from_months then 'from_months' end,
        case when since_run is not null then 'held_back' end,
        case when has_loaded_women then 'loaded_women' end,
        case when solution.is_low then 'low_fertility' end,
        case when is_provisional then 'provisional' end,
        case when solution.is_untested then 'untested' end
    ), '') as flags
from totals
inner join forecast.solutions using (source, population)
left join widths using (source, population, scenario, year)
left join held_back using (source, population)
left join office_years using (source, population, year)
