-- The last observed value of each period indicator. Their years can differ, since some need later years.
-- The indicator tfr_estimate is the last row of tfr_estimates.
-- key: source, population, indicator
with figures as (
    select
        source, population, indicator, year, value, standard_error, flags,
        cast(null as double) as value_lower, cast(null as double) as value_upper
    from indicators
    where coalesce(flags, '') not like '%projected%'
    union all
    select source, population, 'tfr_estimate', year, tfr, null, flags, tfr_lower, tfr_upper
    from tfr_estimates
    where tfr is not null
),

last_years as (
    select source, population, indicator, max(year) as year from figures group by all
),

latest as (
    select
        *,
        max(case when indicator = 'tfr' then year end) over (partition by source, population) as tfr_year
    from figures
    semi join last_years using (source, population, indicator, year)
),

nowcasts as (
    select
        source, population, year, 'tfr_dagger_nowcast' as indicator,
        tfr_dagger_nowcast_lower, tfr_dagger_nowcast_upper
    from period_indicators
),

ranked as (
    select
        *,
        case when year = tfr_year then
            case indicator
                when 'tfr_dagger_nowcast' then 1
                when 'tfr_bf_provisional' then 2
                -- In a run too short for a nowcast, it finds little of the tempo effect.
                when 'tfr_dagger' then 3
            end
        end as preference
    from latest
)

select
    source,
    population,
    -- Its name in indicator_catalogue, or tfr_estimate.
    indicator,
    -- The last year that has a value.
    year,
    -- The figure, in the catalogue's unit.
    value,
    -- Its sampling error, as in indicators.
    standard_error,
    -- Its flags, as in indicators.
    flags,
    -- Whether this is the one figure to show as the series' latest adjusted TFR: for the last year with
    -- a TFR, tfr_dagger_nowcast, or else tfr_bf_provisional, or else tfr_dagger.
    coalesce(preference = min(preference) over (partition by source, population), false) as is_adjusted_tfr,
    -- The lower end of the 80 % interval of tfr_dagger_nowcast and tfr_estimate. Otherwise NULL.
    coalesce(value_lower, tfr_dagger_nowcast_lower) as value_lower,
    -- Its upper end.
    coalesce(value_upper, tfr_dagger_nowcast_upper) as value_upper
from ranked
left join nowcasts using (source, population, year, indicator)
