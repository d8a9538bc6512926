-- Rates whose guessed unit gives a TFR that no population has. Other such series are left to the audits.
-- runs for: rate
with judged as (
    -- The limits are a tenth of the lowest TFR that a country has had, and over the highest.
    select population, year, tfr, tfr < 0.06 as is_low, tfr > 9.5 as is_high
    from schedules
    semi join (from profiles where is_guessed and not is_made_up) using (measure)
    where measure = 'rate' and order_kind = 'all' and is_positive_at_prime_ages
)

select
    true as is_refusal,
    true as is_about_shape,
    format(
        'its rates are too {} for any population: they give a TFR of {:.2g} for {} in {}',
        if(is_low, 'low', 'high'), tfr, population, year
    ) as cause,
    'Give the right --per' || if(
        is_high, ', or write rates_sum_to_tfr = true if each is a sum of single ages', ''
    ) as remedy
from judged
qualify (is_low or is_high) and avg((is_low or is_high)::integer) over () >= 0.5
order by population, year
limit 1
