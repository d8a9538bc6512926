-- Which kinds of figure have been loaded for each series.
-- key: source, population
select
    source,
    population,
    bool_or(measure = 'births') as has_births,
    bool_or(measure = 'exposure' or measure like 'women%') as has_exposure,
    bool_or(measure in ('rate', 'conditional_rate')) as has_rates,
    bool_or(measure in ('births', 'rate') and is_by_order)
        or (bool_or(measure = 'conditional_rate') and bool_or(measure = 'parity_exposure')) as has_orders,
    bool_or(measure = 'true_quantum') as is_simulated,
    max(released_on) as released_on
from (
    select distinct source, population, measure, is_by_order, released_on from facts.lexis
    union all
    select distinct source, population, 'monthly_births', false, released_on from facts.monthly
) as kinds
group by source, population
