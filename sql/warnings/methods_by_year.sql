-- Why a method gives no value in a year that has a TFR, or leaves an order out. One row per finding.
with orders as (
    select
        source, population, year,
        bool_and(has_neighbours) as orders_have_neighbours,
        max(mac_change) filter (where tempo is null) as largest_change,
        bool_or(is_unadjusted and tfr > 0) as has_unadjusted_order
    from period.differences
    where birth_order > 0
    group by source, population, year
),

unadjusted_kp as (
    select distinct source, population, year from period.kohler_philipov_by_order where is_unadjusted
),

series_with_orders as (
    select distinct source, population, true as has_orders from orders
),

checks as (
    select
        source, population, year,
        unnest([
            {
                'name': 'no_central_difference',
                'indicator': 'tfr_bf_all_orders',
                'message': case
                    when mac_change is null
                        then 'No TFR′, TFR″, TFRp* or Ryder translation: they need a mean age in the'
                            || ' year before and the year after.'
                    when mac_change >= 1
                        then 'No TFR′ for all orders: the mean age rose by a year or more per year.'
                end
            },
            {
                'name': 'no_tfr_bf',
                'indicator': 'tfr_bf',
                'message': case
                    when tfr_bf is not null or has_orders is null then null
                    when orders.year is null then 'No TFR′, TFR″ or TFRp*: this year has no birth orders.'
                    when order_count is null
                        then 'No TFR′, TFR″ or TFRp*: the birth orders leave some births out.'
                    when not orders_have_neighbours
                        then 'No TFR′, TFR″ or TFRp*: they need the same birth orders in the year'
                            || ' before and the year after.'
                    when largest_change >= 1
                        then 'No TFR′: the mean age of an order rose by a year or more per year.'
                    else 'No TFR′: an order has no births, and so no mean age, in a neighbouring year.'
                end
            },
            {
                'name': 'rare_order_unadjusted',
                'indicator': 'tfr_bf',
                'message': case
                    when has_unadjusted_order and tfr_bf is not null
                        then 'An order with under 1 % of the TFR enters TFR′ unadjusted: its mean age rose'
                            || ' by a year or more per year, or it has no births in a neighbouring year.'
                end
            },
            {
                'name': 'rare_order_unadjusted',
                'indicator': 'tfr_kp',
                'message': case
                    when unadjusted_kp.year is not null and tfr_kp is not null
                        then 'An order with under 1 % of the TFR enters TFR″ unadjusted: its births are too'
                            || ' few for the iteration to converge.'
                end
            },
            {
                'name': 'no_tfr_kp',
                'indicator': 'tfr_kp',
                'message': case
                    when year_span = 1 and (
                        (tfr_kp is null and tfr_bf is not null)
                        or (tfr_kp_all_orders is null and tfr_bf_all_orders is not null)
                    )
                        then 'No TFR″ '
                            || case when tfr_kp_all_orders is null then 'for all orders' else 'by order' end
                            || ': the iteration did not converge, as the variance changes too fast.'
                end
            }
        ]) as finding
    from period_indicators
    left join orders using (source, population, year)
    left join period.whole_orders using (source, population, year)
    left join unadjusted_kp using (source, population, year)
    left join series_with_orders using (source, population)
    where tfr is not null and not is_projected
)

select
    source, population, finding.name as "check", 'info' as severity, year,
    finding.indicator as indicator, finding.message as message
from checks
where finding.message is not null
