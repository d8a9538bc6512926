-- Findings about births by month, and the reasons behind their NULLs and flags. One row per finding.
-- requires: facts.monthly
with years as (
    select
        source, population, year,
        min(month) filter (where is_incomplete) as first_incomplete,
        min(month) filter (where is_outlier) as first_outlier,
        count(*) filter (where births is null and months_from_end > 0 and year > first_year) as gaps,
        count(births) > count(adjusted_births_per_day) as lacks_adjustment
    from (
        select *, min(year) over (partition by source, population) as first_year from monthly.months
    ) as months
    group by source, population, year
),

estimates as (
    select source, population, year, coalesce(flags, '') as flags from tfr_estimates
),

-- A check's message is NULL where it has nothing to say.
checks as (
    select
        source, population, year,
        unnest([
            {
                'name': 'incomplete_month', 'severity': 'warning', 'indicator': 'tfr_estimate',
                'message': 'From month ' || first_incomplete || ', births are far below the months before,'
                    || ' as when reports are still due. Those months are left out of the estimate,'
                    || ' and a count of 0 has no TFR.'
            },
            {
                'name': 'outlier_month', 'severity': 'warning', 'indicator': 'tfr_estimate',
                'message': 'The births of month ' || first_outlier || ' are far from those around it.'
                    || ' They are used: check the file for a slip, a total or a closed registry.'
            },
            {
                'name': 'missing_months', 'severity': 'info', 'indicator': 'tfr_estimate',
                'message': nullif(gaps, 0) || ' months have no count, and so no row in monthly_indicators.'
                    || ' An estimate fills them from the latest level.'
            },
            {
                'name': 'no_seasonal_adjustment', 'severity': 'info', 'indicator': 'births_adjusted',
                'message': case when lacks_adjustment
                    then 'No adjusted births or TFR: they need three unbroken years of months, none of them'
                        || ' at half or twice the mean.'
                end
            },
            {
                'name': 'no_monthly_tfr', 'severity': 'info', 'indicator': 'tfr_estimate',
                'message': case when tfr_per_birth is null
                    then 'No TFR from the months. It needs a TFR by age for this single year, or a last one'
                        || ' at most ten years before; and that year''s births or all its twelve months.'
                end
            },
            {
                'name': 'months_differ_in_scope', 'severity': 'warning', 'indicator': 'tfr_estimate',
                'message': case when abs(scope - 1) > 5e-2
                    then 'The months add up to ' || cast(100 * scope as bigint) || ' % of the births by age.'
                        || ' Check that both cover the same people.'
                end
            },
            {
                'name': 'doubtful_estimate', 'severity': 'warning', 'indicator': 'tfr_estimate',
                'message': nullif(concat_ws(
                    ' ',
                    case when flags like '%implausible%'
                        then 'The estimate is implausibly far from the TFR of ' || base_year
                            || ': check the months'' unit and scope.'
                    end,
                    case when flags like '%break%'
                        then 'The months have a break or change their basis after ' || base_year || '.'
                    end,
                    case when flags like '%distant%'
                        then 'The last births by age are of ' || base_year || ': load later ones.'
                    end,
                    case when flags like '%unlinked%'
                        then 'Without all twelve months of ' || base_year
                            || ', the months are taken to cover the same people as the births by age.'
                    end,
                    case when flags like '%seasons%'
                        then 'With no whole year of months, the rest of the year is filled without seasons.'
                    end
                ), '')
            }
        ]) as finding
    from years
    left join monthly.conversions using (source, population, year)
    left join estimates using (source, population, year)
),

found as (
    select
        source, population, year,
        finding.name as name,
        finding.severity as severity,
        finding.indicator as indicator,
        finding.message as message
    from checks
    where finding.message is not null
    union all
    select
        source, population, year, 'quarters_as_months', 'warning', 'tfr_estimate',
        'Only every third month has a count. Those are taken for quarters, and left out.'
    from monthly.published_years
    where is_by_quarter
)

-- What holds for many years is said once.
select
    source, population, name as "check", severity, min(year) as year, indicator,
    message || case
        when count(*) > 1 then ' This holds for ' || count(*) || ' years from ' || min(year) || ' to ' || max(year) || '.'
        else ''
    end as message
from found
group by source, population, name, severity, indicator, message
