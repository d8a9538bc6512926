-- The childlessness that unfinished cohorts seen to age 30 or later will end with, if those still childless
-- have a first birth with the chance that older cohorts had when they were last seen.
-- key: source, population, cohort
with last_cells as (
    select source, population, cohort + max(age) as diagonal
    from cohort.first_births
    group by source, population, cohort
    having max(age) between 30 and 48 and count(cumulative_rate) = count(*)
),

cells as (
    select
        source, population, diagonal, cohort, age, rate, cumulative_rate,
        sum(rate) over (partition by source, population, diagonal order by age rows unbounded preceding) as along_diagonal
    from (select *, cohort + age as diagonal from cohort.first_births where age >= 30) as older
    semi join last_cells using (source, population, diagonal)
),

-- Cohorts older than the data take the childless of the oldest that was followed, less the births since.
childless as (
    select
        *,
        1 - coalesce(
            cumulative_rate,
            along_diagonal + max_by(
                cumulative_rate - along_diagonal, case when cumulative_rate is not null then age end
            ) over (partition by source, population, diagonal)
        ) as childless_now
    from cells
),

ahead as (
    select
        source, population, diagonal, cohort, age, cumulative_rate, childless_now,
        count(case when age <= 44 then 1 end) over later as ages_ahead,
        coalesce(sum(rate) over later, 0) as at_frozen_rates,
        exp(coalesce(sum(ln(greatest(childless_now, 1e-9) / greatest(childless_now + rate, 1e-9))) over later, 0)) as staying_childless
    from childless
    window later as (partition by source, population, diagonal order by age rows between 1 following and unbounded following)
)

select
    source, population, cohort, age, childless_now,
    childless_now - at_frozen_rates as frozen,
    childless_now * staying_childless as childless,
    childless_now * staying_childless as childless_lower,
    childless_now * staying_childless as childless_upper
from ahead
semi join (select source, population, cohort, max(age) as age from cohort.first_births group by all) as last using (source, population, cohort, age)
where cumulative_rate is not null and childless_now > 0 and ages_ahead = greatest(44 - age, 0)
