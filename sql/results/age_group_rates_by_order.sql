-- Period fertility in five-year age groups, for each birth order, over women of all parities.
-- key: source, population, year, birth_order, age
-- compact
-- requires: facts.lexis where birth_order > 0
select
    source,
    population,
    year,
    birth_order,
    -- The group's youngest age.
    age,
    is_open_order,
    -- The number of ages: 5, or fewer where the schedule begins or ends inside the group. A publisher's
    -- group that crosses a five-year bound keeps its own width, and is never split.
    age_width,
    -- Births, with those of unknown age or order spread in. NULL where only rates are loaded.
    births,
    -- Woman-years lived by women of all parities: the same for every order, so do not sum it.
    exposure,
    -- Births per woman and year: the ages' rates weighted by their women, or evenly where those are unknown.
    rate,
    -- The group's share of this order's TFR. NULL where the year has no TFR.
    share_of_tfr,
    -- The standard error of rate. NULL where only rates are loaded.
    rate_se,
    year_span
from summary.age_groups
where birth_order > 0
