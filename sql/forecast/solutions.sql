-- The forecast and the built-in scenarios of each series that goes by its own past.
-- key: source, population
select
    source, population, base_year, age_offset, tempo_adjustment,
    base_year > last_year as is_from_months,
    has_break, is_provisional,
    forecast_rates(
        years, ages, rates, age_offset, chance, later_years, later_tfrs, later_variances,
        coalesce(tempo_adjustment, 1)
    ) as solution
from forecast.starts
