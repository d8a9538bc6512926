-- The kinds of births, rates or women that no year uses, since those of another delivery are taken. One
-- row per finding.
-- requires: store.recency
with kinds as (
    select source, population, measure, shape, is_by_order, max(coalesce(recency, 0)) as recency
    from (
        select distinct source, population, measure, shape, is_by_order, year
        from schedules.period_cells
        semi join store.recency using (source, population)
        where measure <> 'person_years' and age is not null
    ) as delivered
    left join store.recency using (source, population, measure, shape, is_by_order, year)
    group by source, population, measure, shape, is_by_order
),

chosen as (
    select distinct
        source, population, case basis when 'counts' then 'births' else 'rate' end as measure, shape, is_by_order,
        true as is_chosen
    from schedules.choices
    where basis <> 'conditional rates'
),

chosen_women as (
    select distinct source, population, measure, true as are_women_chosen from schedules.exposures
),

uses as (
    select
        *,
        measure in ('births', 'rate') as is_fertility,
        coalesce(is_chosen, are_women_chosen, false) as is_used
    from kinds
    left join chosen using (source, population, measure, shape, is_by_order)
    left join chosen_women using (source, population, measure)
),

used as (
    select distinct source, population, is_fertility, recency as used_recency from uses where is_used
)

select distinct
    source, population, 'unused_figures' as "check", 'warning' as severity, cast(null as integer) as year,
    'tfr' as indicator,
    'No rate rests on the figures loaded as ' || measure || case when is_by_order then ' by order' else '' end
        || case
            when max(used_recency) > recency then ': newer ones of another kind are taken.'
            else ': older ones of another kind are taken, which cover more ages or years.'
        end as message
from uses
inner join used using (source, population, is_fertility)
where not is_used
group by source, population, measure, shape, is_by_order, recency
-- One delivery often holds both counts and rates.
having not bool_or(used_recency = recency)
