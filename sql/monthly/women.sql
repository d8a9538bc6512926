-- The births that a TFR of 1 would give, from the last year with a TFR to the year after the last
-- month.
-- key: source, population, year
-- requires: facts.monthly
with last_months as (
    select source, population, max(year) as last_year from monthly.years group by source, population
),

shares as (
    select
        source, population, year, age, last_year,
        mid_age = age as is_age_reached,
        rate / nullif(sum(rate) over (partition by source, population, year), 0) as share,
        max(year) over (partition by source, population) as base_year
    from period.schedules
    inner join last_months using (source, population)
    where birth_order = 0 and year_span = 1
),

patterns as (
    select
        source, population, age, base.base_year, base.share,
        coalesce(base.share - earlier.share, 0) / 3 as yearly_change,
        unnest(generate_series(base.base_year, greatest(base.last_year + 1, base.base_year))) as year
    from (select * from shares where year = base_year and age between 15 and 49) as base
    left join (select * from shares where year = base_year - 3) as earlier
        using (source, population, age, is_age_reached)
),

cells as (
    select source, population, year, age, greatest(share + (year - base_year) * yearly_change, 0) as share
    from patterns
)

-- After ten years the youngest mothers were not yet in the count.
select
    source, population, cast(year as integer) as year, count_year, follows_cohorts,
    sum(share * women) / nullif(sum(share), 0) as births_per_child
from cells
inner join women_projections using (source, population, year, age)
where year - count_year <= 10
group by source, population, year, count_year, follows_cohorts
