-- The truth behind each simulated series, which a tempo correction should recover.
-- key: source, population, year
select
    source,
    population,
    year,
    -- The period quantum q(t) that the rates were simulated from.
    value as true_quantum
from facts.lexis
where measure = 'true_quantum'
