-- Rates, women and births by age for the 15 years after the base year of period_forecasts. These are our
-- own estimates, not observations.
-- key: source, population, scenario, year, age
-- compact
-- scope: source
-- inline
with cells as (
    select source, population, scenario, year, age, rate, women
    from forecast.own_rates
    left join women_projections using (source, population, year, age)
    union all
    select source, population, scenario, year, age, rate, women from forecast.part_rates
)

select
    source,
    population,
    -- As in period_forecasts.
    scenario,
    year,
    age,
    -- Births per woman and year. A year's rates add up to its TFR.
    rate,
    -- Woman-years, from women_projections; the parts of a whole are brought to its own.
    -- NULL where no women of this age are loaded.
    women,
    -- The rate times the women.
    rate * women as births
from cells
