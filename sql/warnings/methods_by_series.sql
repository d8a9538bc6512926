-- What a series lacks altogether, and so which methods do not apply. One row per finding.
with years as (
    select
        source, population,
        max(year_span) as year_span,
        count(tfr) as tfr_years,
        count(patfr) as patfr_years,
        count(*) filter (
            where (tfr is not null and tfr_se is null) or (tfr_bf is not null and tfr_bf_se is null)
        ) as years_from_rates,
        bool_or(tfr_dagger + tfr_se is not null and tfr_dagger_se is null) as has_unsteady_shifts
    from period_indicators
    where not is_projected
    group by source, population
),

estimated_sizes as (
    select source, population, max_by(tfr / one_birth, year) as estimated_births
    from standard_errors.sample_sizes
    inner join period.runs using (source, population, year)
    inner join standard_errors.by_year using (source, population, year)
    where is_estimated
    group by source, population
),

cohorts as (
    select source, population, count(cfr) - count(cfr_se) as cohorts_from_rates
    from cohort_indicators
    group by source, population
),

checks as (
    select
        source, population,
        unnest([
            {
                'name': 'no_birth_orders',
                'indicator': 'tfr_bf',
                'message': case
                    when not has_orders
                        then 'No TFR′, tempo effect, TFR″, TFRp* or childlessness: they need births or'
                            || ' rates by birth order.'
                end
            },
            {
                'name': 'conditional_rates_only',
                'indicator': 'tfr',
                'message': case
                    when tfr_years < patfr_years
                        then 'No TFR in years that have conditional rates alone: it needs births and'
                            || ' exposure, or age-specific rates.'
                end
            },
            {
                'name': 'no_standard_error',
                'indicator': 'tfr',
                'message': case
                    when years_from_rates > 0
                        then 'Standard errors are missing in ' || years_from_rates || ' years: printed'
                            || ' rates do not say how many births they rest on. Load the births or the women.'
                end
            },
            {
                'name': 'estimated_standard_error',
                'indicator': 'tfr',
                'message': case
                    when estimated_births is not null
                        then printf('The rates scatter as if they rested on about %.0f births a year.', estimated_births)
                            || ' Where no counts are loaded, the standard errors, flags and smoothing go by that.'
                end
            },
            {
                'name': 'no_standard_error',
                'indicator': 'tfr_dagger',
                'message': case
                    when has_unsteady_shifts
                        then 'No standard error of TFR†: with the births drawn again, the estimator'
                            || ' seldom settles.'
                end
            },
            {
                'name': 'no_standard_error',
                'indicator': 'cfr',
                'message': case
                    when cohorts_from_rates > 0
                        then 'No standard error for ' || cohorts_from_rates || ' complete cohorts:'
                            || ' they rest on printed rates. Load births and exposure.'
                end
            },
            {
                'name': 'periods_longer_than_a_year',
                'indicator': 'tfr_dagger',
                'message': case
                    when year_span > 1
                        then 'No TFR†, TFR″, timing changes or cohort measures from periods of '
                            || year_span || ' years: they need single years.'
                end
            }
        ]) as finding
    from years
    inner join schedules.holdings using (source, population)
    left join estimated_sizes using (source, population)
    left join cohorts using (source, population)
)

select
    source, population, finding.name as "check", 'info' as severity, cast(null as integer) as year,
    finding.indicator as indicator, finding.message as message
from checks
where finding.message is not null
