-- TFR′ for a series' last year, which has no central difference. Its r is the mean of the change in
-- mean age over the last year and the yearly change over the last two.
-- key: source, population, year
with last_years as (
    select source, population, year
    from period.runs
    qualify year = max(year) over (partition by source, population) and year - run_start >= 2
),

-- The year before has a central difference, which is the yearly change over the last two.
year_before as (
    select source, population, year + 1 as year, birth_order, is_open_order, mac, mac_change
    from period.differences
    where has_neighbours
),

changes as (
    select
        source, population, year, birth_order, tfr, is_rare,
        (moments.mac - year_before.mac + mac_change) / 2 as r
    from last_years
    inner join period.pooled_moments as moments using (source, population, year)
    inner join year_before using (source, population, year, birth_order, is_open_order)
),

adjusted as (
    select
        source, population, year, birth_order,
        case when r < 1 then tfr / (1 - r) when is_rare then tfr end as tfr_bf
    from changes
)

select
    source, population, year,
    case
        when count(tfr_bf) filter (where birth_order > 0) = pooled_order_count
            then sum(tfr_bf) filter (where birth_order > 0)
    end as tfr_bf_provisional,
    max(tfr_bf) filter (where birth_order = 0) as tfr_bf_all_orders_provisional
from adjusted
left join period.whole_orders using (source, population, year)
group by source, population, year, pooled_order_count
