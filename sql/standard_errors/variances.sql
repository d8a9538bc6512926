-- The sampling variances of the TFR, the mean age and TFR′, with births as Poisson counts and exposure
-- fixed. Age groups count as groups, not as their graduated ages. Years from printed rates have no rows.
-- key: source, population, year, birth_order
with cells as (
    select
        source, population, year, birth_order,
        age + age_offset + (age_width - 1) / 2 as mid_age,
        age_width * age_width * rate / exposure as variance
    from schedules.chosen_cells
    where is_complete and rate is not null and exposure > 0
),

sums as (
    select
        source, population, year, year_span, birth_order, is_open_order, tfr, mac,
        sum(variance) as tfr_variance,
        sum(variance * (mid_age - mac) * (mid_age - mac)) / nullif(tfr * tfr, 0) as mac_variance
    from cells
    inner join period.moments using (source, population, year, birth_order)
    group by source, population, year, year_span, birth_order, is_open_order, tfr, mac
),

changes as (
    select
        *,
        case
            when lead(year) over series - lag(year) over series = 2 * year_span
                then (lead(mac_variance) over series + lag(mac_variance) over series) / pow(2 * year_span, 2)
        end as change_variance
    from sums
    window series as (partition by source, population, birth_order, is_open_order order by year)
)

select
    source, population, year, year_span, birth_order, is_open_order, changes.tfr, changes.mac,
    tfr_variance, mac_variance,
    case
        when tfr_bf = 0 then 0
        when mac_change < 1
            then tfr_variance / pow(1 - mac_change, 2)
                + pow(changes.tfr, 2) * change_variance / pow(1 - mac_change, 4)
    end as tfr_bf_variance
from changes
inner join period.bongaarts_feeney_by_order using (source, population, year, birth_order, is_open_order)
