-- Findings about figures that disagree or move oddly. One row per finding.
with published_totals as (
    select source, population, year, year_span, max(value) as published_tfr
    from facts.lexis
    where measure = 'rate' and age_kind = 'total' and order_kind = 'all'
    group by source, population, year, year_span
),

earlier as (
    select source, population, year + 1 as year, tfr as tfr_before, tfr_se as tfr_se_before
    from period_indicators
    where year_span = 1
),

jumps as (
    select source, population, year, mac_step, is_jump from period.steps
),

checks as (
    select
        source, population, year,
        unnest([
            {
                'name': 'tfr_jump',
                'indicator': 'tfr',
                'message': case
                    when abs(tfr - tfr_before)
                        > greatest(0.2 * tfr_before, 3 * sqrt(pow(tfr_se, 2) + pow(tfr_se_before, 2)))
                        then printf('The TFR moves from %.3f to %.3f in one year.', tfr_before, tfr)
                end
            },
            {
                'name': 'mac_jump',
                'indicator': 'mac',
                'message': case
                    when is_jump then printf('The mean age moves from %.2f to %.2f.', mac - mac_step, mac)
                end
            },
            {
                'name': 'no_births',
                'indicator': 'mac',
                'message': case when tfr = 0 then 'Every rate is zero, so there is no mean age.' end
            },
            {
                'name': 'differs_from_published_total',
                'indicator': 'tfr',
                'message': case
                    when abs(tfr - published_tfr) > 0.01
                        then printf(
                            'The ages sum to %.3f, but the published total is %.3f.', tfr, published_tfr
                        )
                end
            },
            {
                'name': 'orders_do_not_sum',
                'indicator': 'tfr_bf',
                'message': case
                    when abs(tfr_of_orders - tfr) > 0.01 * tfr
                        then printf(
                            'The birth orders sum to %.3f, but the total is %.3f.', tfr_of_orders, tfr
                        )
                end
            },
            {
                'name': 'much_unknown',
                'indicator': 'tfr',
                'message': case
                    when greatest(unknown_age_share, unknown_order_share) > 0.05
                        then 'Over 5 % of births are of unknown age or order, and were spread in'
                            || ' proportion.'
                end
            },
            {
                'name': 'break_in_series',
                'indicator': 'mac_change',
                'message': case
                    when flags like '%break%'
                        then 'The publisher flags a break. The differences and tempo corrections of '
                            || (year - year_span) || ' and ' || year
                            || ', and the cohort shifts, are taken across it.'
                end
            }
        ]) as finding
    from period_indicators
    left join earlier using (source, population, year)
    left join jumps using (source, population, year)
    left join published_totals using (source, population, year, year_span)
    left join period.whole_orders using (source, population, year)
)

select
    source, population, finding.name as "check", 'warning' as severity, year,
    finding.indicator as indicator, finding.message as message
from checks
where finding.message is not null
