-- How well each model fits, and whether its solver converged.
-- key: analysis, birth_order
with totals as (
    select analysis, birth_order, sum(births) as births, sum(exposure) as exposure
    from survey.pattern_totals
    group by analysis, birth_order
)

select
    analysis, birth_order, births, exposure,
    solution.deviance as deviance,
    solution.degrees_of_freedom as degrees_of_freedom,
    solution.dispersion as dispersion,
    solution.iterations as iterations,
    solution.converged as converged
from survey.solutions
inner join totals using (analysis, birth_order)
