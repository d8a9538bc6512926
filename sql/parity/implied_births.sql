-- Births by order as conditional rates times exposure by parity. A year falls back on these.
-- key: source, population, year, birth_order, age
-- requires: parity.facts
with women as (
    select
        source, population, year, birth_order, is_open_order, age, released_on,
        value as at_parity,
        sum(value) over (partition by source, population, year, age) as exposure
    from parity.facts
    where measure = 'parity_exposure'
    qualify count(value) over (partition by source, population, year, age)
            = max(birth_order) over (partition by source, population, year)
        and bool_or(is_open_order) over (partition by source, population, year, age)
),

rates as (
    select source, population, year, birth_order, is_open_order, age, value, released_on
    from parity.facts
    where measure = 'conditional_rate'
),

cells as (
    select
        source, population, year, birth_order, is_open_order, age, exposure,
        least(women.released_on, rates.released_on) as released_on,
        -- HFD prints no rate for a handful of women, and counts it as zero.
        coalesce(value * at_parity, case when at_parity <= greatest(5, exposure / 1000) then 0 end) as births
    from women
    inner join rates using (source, population, year, birth_order, is_open_order, age)
)

select *, births / nullif(exposure, 0) as rate from cells where births is not null
