-- What the sample drew, which is a cluster or else a woman, and the observed women in each.
-- Clusters may be numbered afresh within each stratum. Women who are not observed still make units.
create table units as
select
    stratum, cluster,
    cast(row_number() over (order by stratum, cluster) - 1 as integer) as unit,
    dense_rank() over (order by stratum) - 1 as stratum_number
from (select distinct stratum, cluster from women);

create table members as
select woman, unit, weight, all_women, born, code, observed_from, observed_until, $window as window_number
from observed
inner join units using (stratum, cluster)
order by unit
