-- The TFR, mean age and births for 15 years ahead, for each series whose last ten years are unbroken,
-- and for its parts. These are our own estimates, and enter no indicator.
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

own as (
    select distinct source, population as root, scenario, year from forecast.own_rates
),

-- Each forecast beside the series whose past it rests on.
roots as (
    select source, root as population, scenario, year, root, 0e0 as variance from own
    union all
    select source, population, scenario, year, root, variance
    from own
    inner join (select *, ancestor as root from forecast.lineage) as lineage using (source, root, year)
),

starts as (
    select
        source, population as root, base_year, age_offset, has_break, is_provisional,
        base_year > last_year as is_from_months,
        solution.is_low as is_low,
        solution.is_untested as is_untested
    from forecast.starts
    left join forecast.solutions using (source, population)
),

widths as (
    select source, root, 'forecast' as scenario, item.year as year, item.half_width as root_half_width
    from (select source, population as root, unnest(solution.years) as item from forecast.solutions) as items
),

-- A part is unsure of its standing to its parent, and has chance of its own.
intervals as (
    select
        *,
        sqrt(
            pow(root_half_width, 2)
            + pow($Z_80, 2) * (variance + coalesce(case when root <> population then 1 / nullif(births, 0) end, 0))
        ) as half_width
    from totals
    inner join roots using (source, population, scenario, year)
    left join widths using (source, root, scenario, year)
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
    -- held_back, loaded_women (this year's were loaded, not aged on), low_fertility (from a TFR under 1.3,
    -- where intervals have been too narrow), provisional (the last observed year) and untested (the TFR or
    -- its trend is outside what the backtest held), separated by commas. A part has its parent's.
    nullif(concat_ws(
        ',',
        case when has_break then 'break' end,
        case when root <> population then 'follows_parent' end,
        case when is_from_months then 'from_months' end,
        case when since_run is not null then 'held_back' end,
        case when has_loaded_women then 'loaded_women' end,
        case when is_low then 'low_fertility' end,
        case when is_provisional then 'provisional' end,
        case when is_untested then 'untested' end
    ), '') as flags
from intervals
inner join starts using (source, root)
left join held_back using (source, population)
left join office_years using (source, population, year)
