-- Each count of girls beside the births of the same cell. Totals and their parts are all here, which
-- leaves the ratio of their sums unharmed. One row per cell.
-- requires: facts.lexis where measure = 'female_births'
with cells as not materialized (
    select
        source, population, measure, shape, is_by_order, year, year_span, age_kind, order_kind, value,
        coalesce(cohort, -1) as cohort,
        coalesce(age, -1) as age,
        coalesce(age_width, 0) as age_width,
        coalesce(birth_order, 0) as birth_order
    from schedules.observed_facts
    where value is not null
),

girls as (
    select * from cells where measure = 'female_births'
),

both_sexes as (
    select * from cells where measure = 'births'
),

matched as (
    select
        source, population, year, year_span, age, age_width,
        age_kind = 'total' and order_kind = 'all' as is_total,
        girls.value as girls,
        both_sexes.value as births_of_cell
    from girls
    left join both_sexes using (
        source, population, shape, is_by_order, year, year_span, cohort, age, age_width, age_kind,
        birth_order, order_kind
    )
)

select
    source, population, year, age, age_width, is_total, girls,
    coalesce(births_of_cell, births) as births,
    births as births_of_year
from matched
inner join summary.births using (source, population, year, year_span)
where births_of_cell is not null or (is_total and births is not null)
