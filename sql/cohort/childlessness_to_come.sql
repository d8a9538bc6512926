-- The childlessness that unfinished cohorts seen to age 30 or later will end with, if those still childless
-- have a first birth with the chances that the older cohorts had in the same last year.
-- key: source, population, cohort
-- requires: facts.lexis where birth_order > 0
with open_cohorts as (
    select source, population, cohort, cohort + max(age) as diagonal
    from cohort.first_births
    group by source, population, cohort
    having max(age) between 30 and 48 and count(cumulative_rate) = count(*)
),

cells as (
    select
        source, population, diagonal, cohort, age, rate, rate_variance, cumulative_rate,
        sum(rate) over (partition by source, population, diagonal order by age rows unbounded preceding) as summed
    from (select *, cohort + age as diagonal from cohort.first_births where age >= 30) as older
    semi join open_cohorts using (source, population, diagonal)
),

-- Cohorts that were not seen when young take the mothers of the oldest that was, and the births since.
so_far as (
    select
        *,
        1 - coalesce(
            cumulative_rate,
            summed + max_by(cumulative_rate - summed, case when cumulative_rate is not null then age end)
                over (partition by source, population, diagonal)
        ) as childless_so_far
    from cells
),

ahead as (
    select
        source, population, diagonal, cohort, age, childless_so_far,
        least(childless_so_far, min(childless_so_far) over older) as fewest_childless,
        count(case when age <= $LAST_CORE_AGE then 1 end) over older as core_ages,
        coalesce(sum(rate_variance) over older, 0) as variance,
        childless_so_far * exp(coalesce(
            sum(case when childless_so_far > 0 then ln(childless_so_far / (childless_so_far + rate)) end) over older, 0
        )) as childless
    from so_far
    window older as (
        partition by source, population, diagonal order by age rows between 1 following and unbounded following
    )
),

-- Chance counts twice: in the older cohorts' births, and in those to come.
widths as (
    select
        source, population, cohort, childless_so_far, childless,
        sqrt(
            pow($CHILDLESSNESS_WIDTH * pow(childless_so_far - childless, $CHILDLESSNESS_WIDTH_POWER), 2)
                + pow($Z_80, 2) * 2 * variance
        ) as half_width
    from ahead
    semi join open_cohorts using (source, population, cohort, diagonal)
    where fewest_childless > 0 and core_ages = greatest($LAST_CORE_AGE - age, 0)
)

select
    source, population, cohort, childless_so_far, childless,
    greatest(childless - half_width, 0) as childless_lower,
    least(childless + half_width, childless_so_far) as childless_upper
from widths
