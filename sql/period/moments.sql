-- The TFR of each observed schedule, and the mean and standard deviation of its ages.
-- key: source, population, year, birth_order
-- inline
select source, population, year, year_span, birth_order, is_open_order, age_offset, tfr, mac, sd_age
from period.all_moments
where not is_pooled and not is_projected
