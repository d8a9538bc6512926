-- Each parent's TFR and mean age, as observed and as smoothed as far as their sampling error calls for.
-- key: source, parent, year
-- requires: population_parts
with observed as (
    select
        source, parent, year, tfr, mac, mac_se,
        case when births is not null then nullif(tfr_se, 0) end as tfr_se
    from (select *, population as parent from period_indicators) as years
    semi join areas.memberships using (source, parent, year)
    where tfr > 0
),

solved as materialized (
    select
        source, parent,
        unnest(smooth_by_precision(list(year), list(ln(tfr)), list(pow(tfr / tfr_se, 2)), 'log_tfr')) as level,
        unnest(smooth_by_precision(list(year), list(mac), list(1 / pow(mac_se, 2)), 'mean_age')) as age
    from observed
    where tfr_se > 0 and mac_se > 0
    group by source, parent
),

smoothed as (
    select source, parent, level.year as year, level.value as log_tfr, level.variance as variance, age.value as mean_age
    from solved
)

select
    source, parent, year,
    tfr as observed_tfr,
    mac as observed_mac,
    coalesce(exp(log_tfr), tfr) as parent_tfr,
    coalesce(mean_age, mac) as parent_mac,
    coalesce(variance, pow(tfr_se / tfr, 2), 0) as parent_variance
from observed
left join smoothed using (source, parent, year)
