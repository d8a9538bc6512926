-- The years for which a series that is held back was delivered other figures than it keeps; and all its
-- years, if it may have been merged into a new part.
-- key: source, population, year
-- requires: held_back
with waiting as (
    select source, population, measure, year, cohort, age, birth_order, value
    from store.set_aside_facts
    where reason = 'held back'
    except
    select source, population, measure, year, cohort, age, birth_order, value
    from store.lexis_fact
    semi join held_back using (source, population)
),

merged as (
    select source, population, year, cohort, age
    from store.lexis_fact
    semi join (select source, population from store.file_parts where may_overlap) as kept using (source, population)
)

select distinct source, population, coalesce(year, cohort + age) as year, true as is_held_back
from (select source, population, year, cohort, age from waiting union all select * from merged) as figures
