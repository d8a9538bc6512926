-- The births that a TFR of 1 would give, from the last year with a TFR to the year after the last
-- month. Women are aged on from their latest count by its cohort ratios.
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
        source, population, age, is_age_reached, base.base_year, base.share,
        coalesce(base.share - earlier.share, 0) / 3 as yearly_change,
        unnest(generate_series(base.base_year, greatest(base.last_year + 1, base.base_year))) as year
    from (select * from shares where year = base_year and age between 15 and 49) as base
    left join (select * from shares where year = base_year - 3) as earlier
        using (source, population, age, is_age_reached)
),

counts as (
    select source, population, is_age_reached, year as count_year, age, exposure, is_grouped
    from schedules.exposures
    where year_span = 1 and exposure > 0
),

-- What a cohort gains up to each age, summed in logs, so that a difference spans any number of years.
women as (
    select
        source, population, is_age_reached, count_year, age, counts.exposure,
        sum(coalesce(ln(counts.exposure / younger.exposure), 0)) over (
            partition by source, population, is_age_reached, count_year order by age
        ) as gain,
        younger.exposure is not null and not is_grouped as follows_cohort
    from counts
    left join (
        select source, population, is_age_reached, count_year + 1 as count_year, age + 1 as age, exposure
        from counts
    ) as younger using (source, population, is_age_reached, count_year, age)
),

-- After ten years the youngest mothers were not yet in the count.
latest_counts as (
    select
        source, population, is_age_reached, year, count_year,
        min(age) as youngest,
        bool_and(follows_cohort or age not between 20 and 39) as follows_cohorts
    from (select distinct source, population, is_age_reached, year from patterns) as years
    inner join women using (source, population, is_age_reached)
    where year - count_year between 0 and 10
    group by source, population, is_age_reached, year, count_year
    having count(*) filter (where age between 16 and 44) = 29
    qualify count_year = max(count_year) over (partition by source, population, year)
),

cells as (
    select
        source, population, is_age_reached, year, count_year, age, follows_cohorts,
        greatest(age - (year - count_year), youngest) as age_then,
        greatest(share + (year - base_year) * yearly_change, 0) as share
    from patterns
    inner join latest_counts using (source, population, is_age_reached, year)
)

select
    source, population,
    cast(year as integer) as year,
    count_year,
    follows_cohorts,
    sum(share * origin.exposure * exp(women.gain - origin.gain)) / nullif(sum(share), 0) as births_per_child
from cells
inner join women using (source, population, is_age_reached, count_year, age)
inner join (
    select source, population, is_age_reached, count_year, age as age_then, exposure, gain from women
) as origin using (source, population, is_age_reached, count_year, age_then)
group by source, population, year, count_year, follows_cohorts
