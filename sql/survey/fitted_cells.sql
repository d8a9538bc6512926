-- Each group's own rate at each age and period in which it has exposure, beside the model's.
-- key: analysis, year, age, pattern
select
    analysis, year, age, pattern, cells.year_span, cells.age_width, cells.births, cells.exposure,
    cells.births / nullif(cells.exposure, 0) as own_rate,
    risk * case when profile_level is null then rates.rate_standardized else profiles.rate_standardized end
        as model_rate
from store.analysis_cells as cells
inner join survey.group_risks using (analysis, pattern)
inner join standardized_rates as rates using (analysis, year, age)
left join (
    select analysis, level as profile_level, year, age, rate_standardized from standardized_rates_by_level
) as profiles using (analysis, profile_level, year, age)
