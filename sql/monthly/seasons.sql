-- Each month's season and calendar effect: its births per day over those of an average day. Log births
-- per day lose their trend, then the effect of weekends, and are averaged over nearby years.
-- key: source, population, year, month
-- requires: facts.monthly
with logs as (
    select *, ln(nullif(births, 0) / days) as log_births from monthly.counts
),

-- A centred 2×12 mean. A month at half or twice the mean would bend it, so it is not taken there.
centred as (
    select
        *,
        case
            when count(log_births) over around = 13
                and min(log_births) over around > avg(log_births) over around - ln(2)
                and max(log_births) over around < avg(log_births) over around + ln(2)
                then (
                    sum(log_births) over around
                    - (lag(log_births, 6) over series + lead(log_births, 6) over series) / 2
                ) / 12
        end as trend
    from logs
    window
        series as (partition by source, population order by month_number),
        around as (
            partition by source, population order by month_number range between 6 preceding and 6 following
        )
),

-- A short series has only its whole years' means for a trend: enough to compare with a year before.
detrended as (
    select
        *,
        count(trend) over series >= 24 as is_well_known,
        log_births - case
            when count(trend) over series >= 24 then trend
            when count(log_births) over one_year = 12 then avg(log_births) over one_year
        end as deviation
    from centred
    window
        series as (partition by source, population),
        one_year as (partition by source, population, year)
),

contrasts as (
    select
        *,
        deviation - avg(deviation) over same_month as excess,
        case when deviation is not null then weekend_share end
            - avg(case when deviation is not null then weekend_share end) over same_month
            as extra_weekend
    from detrended
    window same_month as (partition by source, population, month)
),

-- Least squares within five years, as planned deliveries have grown.
weekends as (
    select
        *,
        (weekend_share - 2 / 7) * coalesce(sum(excess * extra_weekend) over nearby, 0)
            / (coalesce(sum(extra_weekend * extra_weekend) over nearby, 0) + $WEEKEND_RIDGE) as weekend_effect
    from contrasts
    window nearby as (partition by source, population order by year range between 5 preceding and 5 following)
),

-- Gaussian weights over nearby years.
averages as (
    select
        source, population, own.year, month,
        sum(exp(-pow((own.year - other.year) / $SEASON_BANDWIDTH, 2) / 2) * (other.deviation - other.weekend_effect))
            / nullif(sum(exp(-pow((own.year - other.year) / $SEASON_BANDWIDTH, 2) / 2)), 0) as season
    from monthly.counts as own
    inner join weekends as other using (source, population, month)
    where other.deviation is not null and abs(own.year - other.year) <= 5 * $SEASON_BANDWIDTH
    group by source, population, own.year, month
)

select
    source, population, year, month,
    case when count(season) over one_year = 12
        then exp(season + weekend_effect) / avg(exp(season)) over one_year
    end as factor,
    is_well_known,
    case when is_well_known then deviation - weekend_effect - season end as irregular
from weekends
left join averages using (source, population, year, month)
window one_year as (partition by source, population, year)
