-- What the publisher says of any of a year's figures at childbearing ages.
-- key: source, population, year
-- requires: facts.lexis where flags is not null
select
    source,
    population,
    year,
    bool_or(flags like '%break%') as is_break,
    -- Offices often divide counted births by projected women.
    bool_or(flags like '%estimated%' or (flags like '%projected%' and measure not in ('births', 'rate')))
        as is_estimated,
    bool_or(flags like '%provisional%') as is_provisional
from facts.lexis
where flags is not null and value is not null and (age is null or age between 10 and 54)
    and measure not in ('female_births', 'person_years') and measure not like 'total_population%'
group by source, population, year
