-- What each part adds to its parent's TFR: its rates, times its shares of the women. Only years in which
-- all parts have women and come within 2 % of that TFR have rows.
-- key: source, parent, population, year
-- requires: population_parts
with sums as (
    select source, parent, population, year, coalesce(sum(rate * exposure / women), 0) as summed
    from age_specific_rates
    inner join areas.memberships using (source, population, year, year_span)
    inner join areas.women using (source, parent, year, year_span, age)
    where exposure is not null
    group by source, parent, population, year
)

select
    source, parent, population, year, year_span,
    -- A loaded parent may count births that no part has. They are shared in proportion.
    coalesce(parent_tfr / nullif(sum(summed) over parts, 0), 1) as scale,
    summed
from areas.memberships
left join sums using (source, parent, population, year)
window parts as (partition by source, parent, year)
qualify count(summed) over parts = count(*) over parts and abs(sum(summed) over parts - parent_tfr) <= 2e-2 * parent_tfr
