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

figures as (
    select
        source, parent, year, figure,
        case when figure = 'log_tfr' then ln(tfr) else mac end as value,
        pow(case when figure = 'log_tfr' then tfr_se / tfr else mac_se end, -2) as weight
    from observed
    cross join (values ('log_tfr'), ('mean_age')) as figures (figure)
    where tfr_se > 0 and mac_se > 0
),

solved as materialized (
    select source, parent, figure, unnest(smooth_by_precision(list(year), list(value), list(weight), figure)) as item
    from figures
    group by source, parent, figure
),

smoothed as (
    select
        source, parent, item.year as year,
        max(item.value) filter (where figure = 'log_tfr') as log_tfr,
        max(item.variance) filter (where figure = 'log_tfr') as variance,
        max(item.value) filter (where figure = 'mean_age') as mean_age
    from solved
    group by source, parent, item.year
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
