-- The factors for which one relative risk does not fit all ages. Each level's births at each age are
-- compared with the model's. The gap must be beyond chance at 0.1 %, by Paulson's form of the F test,
-- and put at least 2 % of some level's births at other ages.
-- key: analysis, factor
with cells as (
    select analysis, factor, parameter, age, births, exposure * model_rate as expected
    from survey.fitted_cells
    inner join store.analysis_patterns using (analysis, pattern)
    inner join store.analysis_parameters using (analysis, parameter)
    where birth_order = 0 and kind = 'level' and model_rate > 0
),

by_age as (
    select analysis, factor, parameter, age, sum(births) as observed, sum(expected) as modelled
    from cells
    group by analysis, factor, parameter, age
),

by_level as (
    select
        analysis, factor, parameter,
        sum(abs(observed - modelled)) / nullif(2 * sum(modelled), 0) as misplaced_share
    from by_age
    group by analysis, factor, parameter
),

gaps as (
    select
        analysis, factor,
        2 * sum(modelled - observed + case when observed > 0 then observed * ln(observed / modelled) else 0 end)
            as deviance,
        count(*) - count(distinct parameter) - count(distinct age) + 1 as degrees,
        max(misplaced_share) as misplaced_share
    from by_age
    inner join by_level using (analysis, factor, parameter)
    group by analysis, factor
),

-- Chance, for cells, is how they still scatter once each level has a risk for each age.
scatter as (
    select
        analysis, factor,
        sum(power(births - expected * observed / modelled, 2) / nullif(expected * observed / modelled, 0))
            as pearson
    from cells
    inner join by_age using (analysis, factor, parameter, age)
    group by analysis, factor
),

-- For histories it follows from the design.
designs as (
    select analysis, sum(births * design_effect) / nullif(sum(births), 0) as design_effect
    from survey.fitted_cells
    group by analysis
),

tests as (
    select
        analysis, factor, misplaced_share,
        case when design_effect is null and degrees_of_freedom > degrees then degrees_of_freedom - degrees end
            as degrees_left,
        greatest(gaps.deviance, 0) / degrees
            / coalesce(design_effect, greatest(coalesce(pearson / degrees_left, 1), 1)) as ratio,
        2 / (9 * degrees) as spread,
        coalesce(2 / (9 * degrees_left), 0) as spread_left
    from gaps
    inner join scatter using (analysis, factor)
    inner join survey.fits using (analysis)
    left join designs using (analysis)
    where birth_order = 0 and degrees > 0
)

select analysis, factor, misplaced_share
from tests
where misplaced_share >= 0.02
    and (1 - spread_left) * power(ratio, 1 / 3) - (1 - spread)
        > 3.09 * sqrt(spread + spread_left * power(ratio, 2 / 3))
