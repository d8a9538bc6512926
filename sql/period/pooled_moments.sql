-- The observed moments that tempo is measured on, with the highest orders pooled into one, as in HFD. A
-- rare order has under 1 % of the TFR: too few births to cost a year its correction.
-- key: source, population, year, birth_order
select
    source, population, year, year_span, birth_order, is_open_order, tfr, mac, age_variance, third_moment,
    tfr = 0 or tfr < 0.01 * max(tfr) over (partition by source, population, year) as is_rare
from period.all_moments
where is_pooled and not is_projected
