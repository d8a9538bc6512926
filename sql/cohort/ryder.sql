-- Ryder's translation CFR(c) ≈ TFR(c + μ) / (1 − μ′), with the cohort mean age μ (Goldstein and
-- Cassidy 2016, equation 2.6). The TFR is interpolated between years. Birth order 0 stands for all orders.
-- key: source, population, cohort, birth_order
with cohorts as (
    select source, population, cohort, birth_order, is_open_order, mac from cohort.totals where mac is not null
),

years as (
    select source, population, year, birth_order, is_open_order, tfr from period.moments where year_span = 1
),

changes as (
    select
        source, population, cohort, birth_order, is_open_order, mac,
        (lead(mac) over series - lag(mac) over series) / 2 as mac_change,
        lead(cohort) over series - lag(cohort) over series = 2 as has_neighbours
    from cohorts
    window series as (partition by source, population, birth_order, is_open_order order by cohort)
),

weighted as (
    select
        source, population, cohort, birth_order, is_open_order, mac_change,
        cast(cohort + floor(mac) + is_later as integer) as year,
        abs(1 - is_later - (mac - floor(mac))) as weight
    from changes
    cross join (values (0), (1)) as sides (is_later)
    where has_neighbours and mac_change < 1
)

select source, population, cohort, birth_order, sum(weight * tfr / (1 - mac_change)) as cfr_ryder
from weighted
inner join years using (source, population, year, birth_order, is_open_order)
group by source, population, cohort, birth_order
having count(*) = 2
