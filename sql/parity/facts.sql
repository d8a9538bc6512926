-- Exposures by parity and published conditional rates, keyed by the birth order at risk.
-- key: source, population, measure, year, birth_order, age
select
    source, population, measure, year, birth_order, age, value, released_on,
    order_kind = 'open' as is_open_order
from schedules.observed_facts
where measure in ('parity_exposure', 'conditional_rate')
