-- The women behind the forecasts and the monthly estimates, from a series' last year with a TFR to 25
-- years after it. A year whose women are loaded, as from an office's projection, has those. Any other
-- has the latest count before it, aged on.
-- key: source, population, year, age
-- compact
-- requires: facts.lexis where measure not in ('births', 'rate')
with last_years as (
    select source, population, max(year) as last_year, max_by(age_offset, year) = 0 as is_age_reached
    from period.runs
    group by source, population
),

counts as (
    select source, population, last_year, year as count_year, age, exposure, is_grouped
    from schedules.exposures
    inner join last_years using (source, population, is_age_reached)
    where year_span = 1 and age < 60 and year between last_year - 20 and last_year + 25
),

-- A count serves until the next. One that is over ten years older than the rates is not used.
used_counts as (
    select
        source, population, last_year, count_year,
        min(age) as youngest,
        coalesce(lead(count_year) over series - 1, last_year + 25) - count_year as steps
    from counts
    where count_year >= last_year - 10
    group by source, population, last_year, count_year
    having count(*) filter (where age between $FIRST_CORE_AGE + 1 and $LAST_CORE_AGE) = $CORE_AGE_COUNT - 1
        and sum(exposure) > 0
    window series as (partition by source, population order by count_year)
),

cohort_steps as (
    select source, population, count_year as step_year, age, counts.exposure, younger.exposure as year_before
    from counts
    inner join (
        select source, population, count_year + 1 as count_year, age + 1 as age, exposure from counts
    ) as younger using (source, population, count_year, age)
),

-- What a cohort gains on reaching each age, in logs: over the last ten years, and in the last.
gains as (
    select
        source, population, count_year, age,
        ln(nullif(sum(exposure), 0) / nullif(sum(year_before), 0)) as usual_gain,
        max(ln(nullif(exposure, 0) / nullif(year_before, 0))) filter (where step_year = count_year) as last_gain
    from used_counts
    inner join cohort_steps using (source, population)
    where step_year between count_year - 9 and count_year and count_year + steps >= last_year
    group by source, population, count_year, age
),

ages as (
    select
        source, population, last_year, count_year, age, youngest, steps,
        case when age > youngest then coalesce(usual_gain, 0) else 0 end as usual_gain,
        -- Among a few women, one year's gain is mostly chance.
        case when age > youngest then coalesce(last_gain - usual_gain, 0) else 0 end
            * exposure / (exposure + 100) as unusual_gain,
        bool_and(last_gain is not null and not is_grouped or age not between 20 and 39)
            over (partition by source, population, count_year) as follows_cohorts
    from counts
    inner join used_counts using (source, population, last_year, count_year)
    left join gains using (source, population, count_year, age)
    where count_year + steps >= last_year
),

aged_on as (
    select
        source, population, last_year, count_year, age, follows_cohorts,
        cast(count_year + step as integer) as year,
        -- Girls too young for the count are taken to be as many as its youngest.
        greatest(age - step, youngest) as age_then,
        sum(case when step > 0 then usual_gain + unusual_gain * pow($GAIN_PERSISTENCE, step - 1) else 0 end)
            over (partition by source, population, count_year, age - step order by step) as gain
    from (select *, unnest(generate_series(0, steps)) as step from ages) as cells
)

select
    source,
    population,
    year,
    -- The women's age, defined as in the series' rates.
    age,
    -- Woman-years lived.
    exposure * exp(gain) as women,
    -- The year of the loaded women that these are, or were aged on from.
    count_year,
    -- Whether that count is by single age and follows another, so that migration and deaths are allowed for.
    follows_cohorts
from aged_on
inner join (select source, population, count_year, age as age_then, exposure from counts) as origins
    using (source, population, count_year, age_then)
where year >= last_year and age >= 10
