-- What one birth adds to the TFR of a series that has printed rates and no births, estimated from how its
-- age pattern scatters over its last ten years. Real irregularity counts as chance, so it errs on the high
-- side, and far so in a large population. The audits read it too.
-- key: source, population
with age_groups as (
    -- Groups of five ages serve for graduated rates too.
    select source, population, year, age - age % 5 as age_group, sum(rate) as fertility
    from age_specific_rates
    where births is null and is_year_complete and not is_projected and year_span = 1
        and age between $FIRST_CORE_AGE and $LAST_CORE_AGE
    group by source, population, year, age - age % 5
),

recent as (
    select *, sum(fertility) over (partition by source, population, year) as tfr
    from age_groups
    qualify dense_rank() over (partition by source, population order by year desc) <= 10
),

-- The root of a Poisson count has the variance 1/4, whatever its size.
steps as (
    select
        source, population, age_group, tfr,
        sqrt(fertility / tfr) - sqrt(lag(fertility / tfr) over years) as step
    from recent
    where tfr > 0
    window years as (partition by source, population, age_group order by year)
),

-- A steady drift is no chance, and is taken out where there are steps enough to tell.
residual_variances as (
    select
        source, population,
        count(step) as step_count,
        avg(tfr) * case
            when count(step) > 1 then abs(avg(step * step) - avg(step) * avg(step)) / (1 - pow(count(step), -2))
            else max(step * step)
        end as residual_variance
    from steps
    group by source, population, age_group
    having count(step) > 0
),

-- The groups' shares add up to one, so one of them is not free.
estimates as (
    select
        source, population,
        max(step_count) as step_count,
        (count(*) - 1) * max(step_count) as freedom,
        2 * sum(residual_variance) / (count(*) - 1) as one_birth
    from residual_variances
    group by source, population
)

select
    source, population, step_count, one_birth,
    -- The upper end of its 90 % interval (Wilson and Hilferty 1931), since a short series tells little.
    one_birth / pow(1 - 2 / (9 * freedom) - 1.645 * sqrt(2 / (9 * freedom)), 3) as one_birth_upper
from estimates
