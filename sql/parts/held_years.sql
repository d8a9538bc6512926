-- The years for which a series that is held back was delivered other figures than it keeps.
-- key: source, population, year
-- requires: held_back
with waiting as (
    select source, population, measure, year, cohort, age, birth_order, value
    from store.set_aside_facts
    where reason = 'held back'
    except
    select source, population, measure, year, cohort, age, birth_order, value
    from lexis_fact
    semi join held_back using (source, population)
)

select distinct source, population, coalesce(year, cohort + age) as year, true as is_held_back from waiting
