-- The one candidate behind each year's total, and the one behind its birth orders, so that a
-- schedule never mixes releases. A schedule is complete when it has every core age.
-- key: source, population, year, birth_order
with cells as (
    select
        *,
        greatest(least(age + age_width - 1, $LAST_CORE_AGE) - greatest(age, $FIRST_CORE_AGE) + 1, 0)
            as core_width
    from schedules.candidates
),

summaries as (
    select
        source, population, basis, shape, is_by_order, year, year_span, birth_order,
        bool_or(is_open_order) as is_open_order,
        coalesce(sum(core_width) filter (where rate is not null), 0) as core_ages,
        sum(core_width) filter (where births is not null) as core_ages_with_births,
        min(age) filter (where rate is not null) as first_age,
        max(age + age_width - 1) filter (where rate is not null) as last_age,
        sum(age_width) filter (where rate is not null) as age_count,
        bool_or(age_width > 1 and age < 50 and age + age_width > 15) as is_graduated,
        sum(rate * age_width) as rate_sum,
        sum(births) as births,
        sum(births) filter (where rate is null) as births_without_exposure,
        sum(births_of_unknown_age) as births_of_unknown_age,
        sum(births_of_unknown_order) as births_of_unknown_order,
        bool_or(has_grouped_exposure) as has_grouped_exposure,
        bool_or(mixes_releases) as mixes_releases,
        max(released_on) as released_on
    from cells
    group by source, population, basis, shape, is_by_order, year, year_span, birth_order
),

-- Births count even where printed rates are chosen, whatever their shape and age groups.
counted_births as (
    select source, population, year, year_span, birth_order, births as counted_births
    from summaries
    where basis = 'counts' and core_ages_with_births = $CORE_AGE_COUNT
    qualify row_number() over (
        partition by source, population, year, year_span, birth_order
        order by shape = 'horizontal', released_on desc nulls last, is_by_order, shape
    ) = 1
),

newer_women as (
    select source, population, year, year_span, is_age_reached, 'births' as measure, max(recency) as women_recency
    from schedules.exposures
    where recency > 0
    group by source, population, year, year_span, is_age_reached
),

ranked as (
    select
        source, population, basis, shape, is_by_order, year, year_span, is_one_order,
        sum(births_of_unknown_age) / nullif(sum(births), 0) as unknown_age_share,
        sum(births_of_unknown_order) / nullif(sum(births), 0) as unknown_order_share
    from (
        select
            *,
            birth_order > 0 as is_one_order,
            case basis when 'counts' then 'births' when 'rates' then 'rate' else 'conditional_rate' end as measure,
            shape = 'vertical' as is_age_reached,
            max(coalesce(births, rate_sum)) over (partition by source, population, year) = 0 as is_barren
        from summaries
    ) as summaries
    left join store.recency using (source, population, measure, shape, is_by_order, year)
    left join newer_women using (source, population, measure, year, year_span, is_age_reached)
    group by source, population, basis, shape, is_by_order, year, year_span, is_one_order
    -- Orders that are all zero were not recorded, unless the year had no births.
    having not is_one_order or bool_and(is_barren) or coalesce(sum(births), sum(rate_sum)) > 0
    qualify row_number() over (
        partition by source, population, year, is_one_order
        order by
            min(core_ages) desc,
            year_span,
            basis = 'conditional rates',
            -- Counts are as new as the newer of their births and their women.
            max(greatest(coalesce(recency, 0), coalesce(women_recency, 0))) desc,
            shape = 'horizontal',
            bool_or(is_graduated),
            max(released_on) desc nulls last,
            shape = 'vertical',
            is_by_order,
            coalesce(bool_or(mixes_releases or has_grouped_exposure), false),
            basis,
            shape
    ) = 1
)

select
    source, population, year, birth_order, is_open_order, year_span, basis, shape, is_by_order,
    core_ages = $CORE_AGE_COUNT as is_complete,
    coalesce(status = 'projected', false) as is_projected,
    cast(core_ages as integer) as core_ages,
    -- Completed age a is a + 0.5 on average; age reached in the year is a itself.
    case when shape = 'vertical' then 0e0 else 5e-1 end as age_offset,
    first_age,
    last_age,
    cast(age_count as integer) as age_count,
    is_graduated,
    coalesce(births, counted_births) as births,
    case when core_ages_with_births = $CORE_AGE_COUNT then births else counted_births end as births_of_all_ages,
    births_without_exposure,
    unknown_age_share,
    unknown_order_share,
    coalesce(has_grouped_exposure, false) as has_grouped_exposure
from summaries
inner join ranked using (source, population, basis, shape, is_by_order, year, year_span)
left join counted_births using (source, population, year, year_span, birth_order)
left join schedules.unobserved_years using (source, population, year)
where is_one_order = (birth_order > 0)
