-- The change in the mean age since the year before, and whether it is a jump: over half a year a year,
-- and more than sampling error explains.
-- key: source, population, year
with steps as (
    select
        source, population, year, year_span, flags,
        case when lag(year + year_span) over series = year then mac - lag(mac) over series end as mac_step,
        pow(mac_se, 2) + pow(lag(mac_se) over series, 2) as variance
    from period_indicators
    where not is_projected
    window series as (partition by source, population order by year)
)

select
    source, population, year, year_span, flags, mac_step,
    abs(mac_step) > greatest(year_span / 2, 3 * sqrt(variance)) as is_jump
from steps
