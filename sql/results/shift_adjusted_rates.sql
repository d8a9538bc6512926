-- Period rates as they would have been without cohort shifts. They sum to tfr_dagger.
-- key: source, population, year, age
-- compact
with slopes as (
    select source, population, run_start, cohort, shift_slope
    from cohort.shifts_by_run
    where is_default
),

solved_years as (
    select source, population, year, run_start
    from cohort_shift_tfr
    inner join period.runs using (source, population, year)
    where is_default and tfr_dagger is not null
),

cells as (
    select
        source, population, year, age, rate, run_start,
        case when age between cohort_shift_min_age and cohort_shift_max_age then year - age end as cohort
    from period.schedules
    inner join solved_years using (source, population, year)
    cross join store.settings
    where birth_order = 0
)

select
    source,
    population,
    year,
    age,
    -- The observed rate times 1 + S′(year − age). A negative value shows a slope below −1.
    rate * (1 + coalesce(shift_slope, 0)) as adjusted_rate
from cells
left join slopes using (source, population, run_start, cohort)
