-- The chosen schedules by single age.
-- key: source, population, year, birth_order, age
-- inline
select
    source, population, year, year_span, birth_order, is_open_order, is_complete, is_projected, age_offset,
    age, rate, births, exposure, false as is_graduated
from schedules.chosen_cells
where age_width = 1
union all
select
    source, population, year, year_span, birth_order, is_open_order, is_complete, is_projected, age_offset,
    age, rate, births, exposure, true as is_graduated
from schedules.graduated_ages
