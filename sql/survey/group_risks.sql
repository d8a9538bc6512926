-- The model's relative risk of each group, which is a combination of levels. It is NULL where one of
-- its factors' risks is unknown, and 0 where a level has no births.
-- key: analysis, pattern
with patterns as (
    select distinct analysis, pattern, profile from store.analysis_cells
),

terms as (
    select analysis, pattern, parameter, kind, parameters.level, parameters.is_baseline, relative_risk, births
    from store.analysis_patterns
    inner join store.analysis_parameters as parameters using (analysis, parameter)
    left join relative_risks using (analysis, parameter)
    where birth_order = 0
)

select
    analysis, pattern, profile,
    max(level) filter (where kind = 'profile') as profile_level,
    coalesce(list(parameter) filter (where kind <> 'interaction' and not is_baseline), []) as other_levels,
    case
        when min(births) = 0 then 0
        when count(relative_risk) = count(*) filter (where kind <> 'profile')
            then exp(coalesce(sum(ln(relative_risk)), 0))
    end as risk
from patterns
left join terms using (analysis, pattern)
group by analysis, pattern, profile
