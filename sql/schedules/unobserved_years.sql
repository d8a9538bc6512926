-- The years whose births or rates are no observation of a whole year. A running count gives no figures,
-- nor does an outdated projection: one of a year that had ended when it was read. A projection of a year
-- still to come gives figures on which nothing is built.
-- key: source, population, year
-- requires: facts.lexis where flags is not null
with flagged as (
    select
        source, population, year,
        flags like '%projected%' as is_projected,
        flags like '%unfinished%' as is_unfinished
    from facts.lexis
    where measure in ('births', 'rate', 'conditional_rate') and value is not null and year is not null
        and (flags like '%projected%' or flags like '%unfinished%')
),

observed as (
    select source, population, year
    from schedules.observed_facts
    semi join flagged using (source, population, year)
    where measure in ('births', 'rate', 'conditional_rate') and value is not null and age is not null
)

select
    source, population, year,
    case
        when bool_or(is_projected and is_unfinished) then 'projected'
        when bool_or(is_unfinished) then 'running'
        else 'outdated'
    end as status
from flagged
anti join observed using (source, population, year)
group by source, population, year
