-- Figures that no population can have, where the counts are too large for it to be chance. The audits
-- hold such a series back, and it is flagged if it is let in. One row per figure.
select
    source, population, year, 'impossible_rate' as "check",
    printf('an impossible rate of %.4g per woman at age %d in %d. Check the file, and --per', rate, age, year)
        as message
from age_specific_rates
where rate > 1 and coalesce(births, 10) >= 10
union all
select
    source, population, year, 'implausible_tfr' as "check",
    printf('an impossible TFR of %.4g in %d. Check the units of its births and women, or --per', tfr, year)
        as message
from period_indicators
-- A year with no births at all says nothing of units. The women of one with few would have had 20 at a
-- TFR of 1.
where (tfr > 12 and coalesce(births, 10) >= 10) or (tfr > 0 and tfr < 0.06 and coalesce(births / tfr, 20) >= 20)
