-- Findings about the yearly summary and the sizes of families. One row per finding.
select
    source, population, 'assumed_sex_ratio' as "check", 'info' as severity, min(year) as year, 'grr' as indicator,
    printf(
        'In %d years, the reproduction rates assume %.3f boys per girl, the setting boys_per_girl, for want of births by sex.',
        count(*), max(boys_per_girl)
    ) as message
from summary.reproduction
cross join store.settings
where is_sex_ratio_assumed
group by source, population
union all
select
    source, population, 'negative_family_share' as "check", 'warning' as severity, null as year, null as indicator,
    printf(
        'In family_sizes, %d cohorts from %d on have a share below zero, through migration or too few births.',
        count(distinct cohort), min(cohort)
    ) as message
from family_sizes
where share < 0
group by source, population
