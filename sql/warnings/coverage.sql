-- Findings about which ages and years a series has. One row per finding.
with totals as (
    select
        *,
        lag(first_age) over series as first_age_before,
        lag(last_age) over series as last_age_before,
        lag(year + year_span) over series as expected_year,
        lag(shape = 'vertical') over series <> (shape = 'vertical') as changes_age_definition
    from schedules.choices
    where birth_order = 0 and is_complete
    window series as (partition by source, population order by year)
),

incomplete as (
    select
        source, population, year,
        min(birth_order) = 0 as is_total,
        min(core_ages) as core_ages,
        bool_or(births_without_exposure is not null) as lacks_exposure
    from schedules.choices
    where not is_complete
    group by source, population, year
),

series as (
    select
        source, population,
        count(*) filter (where is_graduated) as graduated_years,
        count(*) filter (where has_grouped_exposure) as grouped_exposure_years,
        count(*) filter (where shape = 'horizontal') as horizontal_years,
        count(*) filter (where shape = 'triangle' and basis = 'rates') as triangle_rate_years
    from totals
    group by source, population
),

-- One pass over each relation: a check's message is NULL where it has nothing to say.
checks as (
    select
        source, population, year,
        unnest([
            {
                'name': 'age_range',
                'severity': case when first_age > 15 or last_age < 49 then 'warning' else 'info' end,
                'message': case
                    when first_age_before <> first_age or last_age_before <> last_age
                        then 'The ages covered change from ' || first_age_before || '-'
                            || last_age_before || ' to ' || first_age || '-' || last_age
                            || '. Births at other ages are left out.'
                    when first_age_before is null and (first_age > 12 or last_age < 54)
                        then 'The schedule covers ages ' || first_age || '-' || last_age
                            || '. Births at other ages are left out.'
                end
            },
            {
                'name': 'ages_left_out',
                'severity': 'warning',
                'message': case
                    when births_without_exposure > 0
                        then cast(ceil(births_without_exposure) as bigint)
                            || ' births outside ages $FIRST_CORE_AGE-$LAST_CORE_AGE'
                            || ' have no exposure and are left out.'
                    when age_count < last_age - first_age + 1
                        then 'Some ages outside $FIRST_CORE_AGE-$LAST_CORE_AGE are missing within '
                            || first_age || '-' || last_age || ' and are left out.'
                end
            },
            {
                'name': 'gap_in_years',
                'severity': 'warning',
                'message': case
                    when year > expected_year
                        then 'No complete schedule for ' || expected_year
                            || coalesce('-' || nullif(year - 1, expected_year), '')
                            || '. No difference or cohort shift is taken across the gap.'
                end
            },
            {
                'name': 'age_definition_changes',
                'severity': 'warning',
                'message': case
                    when changes_age_definition
                        then 'Age changes between completed years and age reached in the year.'
                            || ' Cohort shifts are estimated on each side separately.'
                end
            }
        ]) as finding
    from totals
    union all
    select
        source, population, null as year,
        unnest([
            {
                'name': 'graduated_ages',
                'severity': 'info',
                'message': case
                    when graduated_years > 0
                        then 'Single ages are graduated from age groups in ' || graduated_years
                            || ' years, so the measures of timing are approximate.'
                end
            },
            {
                'name': 'grouped_exposure',
                'severity': 'info',
                'message': case
                    when grouped_exposure_years > 0
                        then 'Women in age groups are shared evenly among single ages in '
                            || grouped_exposure_years || ' years.'
                end
            },
            {
                'name': 'approximate_squares',
                'severity': 'info',
                'message': case
                    when horizontal_years + triangle_rate_years > 0
                        then 'Period rates are averaged from cohort or triangle rates in '
                            || (horizontal_years + triangle_rate_years)
                            || ' years. Load the Lexis squares for exact figures.'
                end
            }
        ]) as finding
    from series
)

select
    source, population,
    finding.name as "check", finding.severity as severity, year, 'tfr' as indicator,
    finding.message as message
from checks
where finding.message is not null
union all
select
    source, population,
    case when lacks_exposure then 'missing_exposure' else 'missing_ages' end as "check",
    'warning' as severity,
    year,
    case when is_total then 'tfr' else 'tfr_bf' end as indicator,
    case when is_total then 'No TFR: ' else 'No TFR for some birth orders: ' end
        || ($CORE_AGE_COUNT - core_ages) || ' of the ages $FIRST_CORE_AGE-$LAST_CORE_AGE have no rate'
        || case
            when lacks_exposure
                then ', for want of exposure. Load the women of those ages (for stocks, at both'
                    || ' ends of the year).'
            else '.'
        end as message
from incomplete
