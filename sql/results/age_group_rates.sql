-- Period fertility in five-year age groups, all birth orders together.
-- key: source, population, year, age
select
    source,
    population,
    year,
    -- The group's youngest age.
    age,
    -- The number of ages: 5, or fewer where the schedule begins or ends inside the group. A publisher's
    -- group that crosses a five-year bound keeps its own width, and is never split.
    age_width,
    -- Births, with those of unknown age spread in. NULL where only rates are loaded.
    births,
    -- Woman-years lived. NULL where only rates are loaded.
    exposure,
    -- Births per woman and year: the ages' rates weighted by their women, or evenly where those are unknown.
    rate,
    -- The group's share of the TFR. NULL where the year has no TFR.
    share_of_tfr,
    -- The standard error of rate. NULL where only rates are loaded.
    rate_se,
    year_span
from summary.age_groups
where birth_order = 0
