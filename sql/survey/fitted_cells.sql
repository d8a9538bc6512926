-- Each group's own rate at each age and period in which it has exposure, beside the model's. The
-- design effect of histories is what weights and clusters do to the variance of the crude TFR.
-- key: analysis, year, age, pattern
with designs as (
    select analysis, year, design_effect
    from survey.crude_tfr
    inner join store.analyses using (analysis)
    where parameter = -1 and women is not null
)

select
    analysis, year, age, pattern, cells.year_span, cells.age_width, cells.births, cells.exposure,
    cells.births / nullif(cells.exposure, 0) as own_rate,
    risk * case when profile_level is null then rates.rate_standardized else profiles.rate_standardized end
        as model_rate,
    design_effect,
    -- So few woman-years, counted as if unweighted, that one birth would swamp the rate.
    cells.exposure < 25 * coalesce(design_effect, 1) as is_thin
from store.analysis_cells as cells
inner join survey.group_risks using (analysis, pattern)
inner join standardized_rates as rates using (analysis, year, age)
left join designs using (analysis, year)
left join (
    select analysis, level as profile_level, year, age, rate_standardized from standardized_rates_by_level
) as profiles using (analysis, profile_level, year, age)
