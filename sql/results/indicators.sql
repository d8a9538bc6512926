-- Every period indicator in one column, for BI tools. NULL figures have no row.
-- key: source, population, year, indicator
with years as (
    select source, population, year, flags from period.years
),

flagged as (
    select
        source, population, year, indicator,
        max(flag) filter (where flag = 'series_end') as series_end,
        max(flag) filter (where flag = 'series_start') as series_start,
        max(flag) filter (where flag = 'unreliable') as unreliable
    from flags.by_year
    group by source, population, year, indicator
)

select
    source,
    population,
    year,
    indicator,
    -- The figure, in the catalogue's unit.
    value,
    -- The year's flags, as in period_indicators, and any of the figure's own: series_end and
    -- series_start (shaky, near the ends of a run of years) and unreliable. Separated by commas. The
    -- figure's own have their reasons in findings.
    nullif(concat_ws(',', flags, series_end, series_start, unreliable), '') as flags,
    standard_error
from catalogue.by_year
left join years using (source, population, year)
left join flagged using (source, population, year, indicator)
