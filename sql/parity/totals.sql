-- PATFR and TFRp* summed over orders. TFRp* is NULL unless every order has one.
-- key: source, population, year
-- requires: parity.facts
select
    source, population, year,
    sum(patfr) as patfr,
    sum(patfr * table_mac) / nullif(sum(patfr), 0) as table_mac,
    case when count(tfrp_star) = count(*) then sum(tfrp_star) end as tfrp_star
from parity.totals_by_order
group by source, population, year
