-- The forecast and the built-in scenarios of each series that goes by its own past.
-- key: source, population
select
    source, population, tempo_adjustment,
    forecast_rates(
        years, ages, rates, age_offset, chance, later_years, later_tfrs, later_variances,
        coalesce(tempo_adjustment, 1)
    ) as solution
from forecast.starts
anti join forecast.followers using (source, population)
