-- Period fertility rates of all birth orders together.
-- key: source, population, year, age
-- compact
select
    source,
    population,
    year,
    age,
    -- Births per woman and year. NULL while the exposure is missing.
    rate,
    -- Births, with those of unknown age spread in. NULL where only rates are loaded.
    births,
    -- Woman-years lived. NULL where only rates are loaded.
    exposure,
    age + age_offset as mid_age,
    is_graduated,
    is_complete as is_year_complete,
    year_span,
    is_projected
from schedules.single_ages
where birth_order = 0
