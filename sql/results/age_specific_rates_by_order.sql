-- Period fertility rates of each birth order, over women of all parities.
-- key: source, population, year, birth_order, age
-- compact
-- inline
-- requires: facts.lexis where birth_order > 0
select
    source,
    population,
    year,
    birth_order,
    age,
    is_open_order,
    -- Births of this order per woman and year. NULL while the exposure is missing.
    rate,
    -- Births, with those of unknown age or order spread in. NULL where only rates were published.
    births,
    -- Woman-years lived by women of all parities: the same for every order, so do not sum it.
    exposure,
    age + age_offset as mid_age,
    is_graduated,
    is_complete as is_year_complete,
    year_span,
    is_projected
from schedules.single_ages
where birth_order > 0
