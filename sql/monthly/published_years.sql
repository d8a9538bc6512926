-- The years that have a count, on each basis.
-- key: source, population, year, basis
-- inline
select
    source, population, year,
    coalesce(basis, 'unstated') as basis,
    count(*) as months,
    -- UNdata gives some countries' quarters under the names of their first or last months.
    count(*) = 4 and min(month % 3) = max(month % 3) and min(month % 3) < 2 as is_by_quarter
from facts.monthly
where value is not null
group by source, population, year, coalesce(basis, 'unstated')
