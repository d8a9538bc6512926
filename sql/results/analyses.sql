-- The standardizations: what each was made from, and how its model fits.
-- key: analysis
with years as (
    select analysis, min(year) as first_year, max(year + year_span - 1) as last_year
    from store.analysis_cells
    group by analysis
),

misfits as (
    select analysis, max_by(factor, misplaced_share) as factor, count(*) as factors
    from survey.age_misfits
    group by analysis
),

-- Small expected counts make Pearson's statistic erratic, so the deviance must agree.
warnings as (
    select
        analysis,
        case
            when factor is not null then concat(
                'One relative risk does not fit all ages for ', factor,
                case when factors > 1 then concat(' and ', factors - 1, ' more of the factors') end,
                ', so the model''s TFR of a group can be far from the group''s own, and the gap between the ',
                'crude and the standardized TFR is not the effect of the mix.'
            )
            when women is null and not is_robust and dispersion > 2
                and deviance - degrees_of_freedom > greatest(degrees_of_freedom, 20)
                then concat(
                    'The cells vary ', format('{:.1f}', dispersion), ' times as much as the model allows, so the limits are ',
                    format('{:.1f}', sqrt(dispersion)), ' times too narrow. Give --robust.'
                )
        end as fit_warning,
        factor
    from store.analyses
    inner join survey.fits using (analysis)
    left join misfits using (analysis)
    where birth_order = 0
)

select
    analysis,
    -- Whether it is the simulated survey of the demo.
    location is null as is_simulated,
    -- The file it was read from.
    location as file,
    -- The rows of it that --filter kept. NULL for all.
    subset,
    -- The number of birth histories. NULL for a file of cells.
    women,
    -- The first year with exposure.
    first_year,
    -- The last.
    last_year,
    -- The youngest age taken in.
    first_age,
    -- The oldest.
    last_age,
    -- The group that the standardized TFR belongs to.
    baseline,
    -- What the confidence limits assume.
    variance,
    -- Births, weighted if there are weights.
    births,
    -- Woman-years, likewise.
    exposure,
    -- The Poisson deviance over the cells. With weights it describes the fit but is no test.
    deviance,
    -- The cells less the parameters fitted to them.
    degrees_of_freedom,
    -- The number of Newton steps.
    iterations,
    -- Whether they converged. If not, no estimate is given.
    converged,
    -- How the input was understood, and any warnings, one a line.
    concat_ws(chr(10), notes, 'Warning: ' || fit_warning) as notes,
    -- A factor for which one relative risk does not fit all ages. NULL if the data show none.
    factor as misfit_factor,
    -- What is wrong with the fit, in a sentence. NULL if nothing is.
    fit_warning
from store.analyses
inner join warnings using (analysis)
inner join years using (analysis)
inner join survey.fits using (analysis)
where birth_order = 0
