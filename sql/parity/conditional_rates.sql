-- m: births of an order over the women one child short of it. As in HFD, a cell with five
-- woman-years or fewer (published as missing), or a rate above 1, counts as zero.
-- key: source, population, year, birth_order, age
-- requires: parity.facts
with candidates as (
    select
        source, population, year, birth_order, is_open_order, age, released_on,
        case when is_counted then 1 else 3 end as preference,
        case when at_parity > 5 then births / at_parity end as rate
    from parity.exposures
    union all
    select
        source, population, year, birth_order, is_open_order, age, released_on,
        2 as preference,
        value as rate
    from parity.facts
    where measure = 'conditional_rate'
),

chosen as (
    select source, population, year, preference
    from candidates
    group by source, population, year, preference
    having count(rate) filter (where birth_order = 1 and age between $FIRST_CORE_AGE and $LAST_CORE_AGE)
            = $CORE_AGE_COUNT
        and count(*) filter (where age between $FIRST_CORE_AGE and $LAST_CORE_AGE)
            = $CORE_AGE_COUNT * max(birth_order)
        and bool_or(is_open_order)
    qualify row_number() over (
        partition by source, population, year order by max(released_on) desc nulls last, preference
    ) = 1
)

select
    source, population, year, birth_order, is_open_order, age,
    case when rate <= 1 then rate else 0 end as rate
from candidates
semi join chosen using (source, population, year, preference)
