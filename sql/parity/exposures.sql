-- Births of each order beside the women who could have had them, for years that have both.
-- key: source, population, year, birth_order, age
-- requires: parity.facts
with women as (
    select
        source, population, year, birth_order, is_open_order, age, released_on,
        value as at_parity,
        sum(value) over (partition by source, population, year, age order by birth_order) as below_order,
        sum(value) over (partition by source, population, year, age) as all_parities
    from parity.facts
    where measure = 'parity_exposure' and value is not null
)

select
    source, population, year, birth_order, is_open_order, age, at_parity, below_order, released_on,
    coalesce(births, rate * all_parities) as births,
    births is not null as is_counted
from women
inner join age_specific_rates_by_order using (source, population, year, birth_order, is_open_order, age)
where is_year_complete and not is_projected and year_span = 1 and mid_age > age and rate is not null
