-- Every year for which anything is known of all orders together, and what its figures rest on.
-- key: source, population, year
with totals as (
    select * from schedules.choices where birth_order = 0
),

orders as (
    select source, population, year, max(unknown_order_share) as unknown_order_share
    from schedules.choices
    where birth_order > 0
    group by source, population, year
),

published as (
    select source, population, year, year_span, max(value) as published_births
    from schedules.observed_facts
    where measure = 'births' and age_kind = 'total' and order_kind = 'all' and shape <> 'triangle'
    group by source, population, year, year_span
),

years as (
    select source, population, year from schedules.choices
    union
    select source, population, year from parity.totals
    union
    select source, population, year from parts.findings where "check" = 'missing_part'
)

select
    source, population, year, first_age, last_age, unknown_age_share,
    coalesce(births, published_births) as births,
    coalesce(births_of_all_ages, published_births) as births_of_all_ages,
    coalesce(is_projected, false) as is_projected,
    orders.unknown_order_share,
    coalesce(year_span, 1) as year_span,
    coalesce(is_graduated, false) as is_graduated,
    shape || ' ' || basis as basis,
    nullif(concat_ws(
        ',',
        case when is_break then 'break' end,
        case when is_estimated then 'estimated' end,
        case when is_graduated then 'graduated' end,
        case when since_run is not null then 'held_back' end,
        case when is_projected then 'projected' end,
        case when is_provisional then 'provisional' end,
        case when simulated.year is not null then 'simulated' end
    ), '') as flags
from years
left join totals using (source, population, year)
left join published using (source, population, year, year_span)
left join orders using (source, population, year)
left join schedules.publisher_flags using (source, population, year)
left join held_back using (source, population)
left join simulated_quantum as simulated using (source, population, year)
