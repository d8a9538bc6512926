-- The share of girls among a year's births, from their total or else from cells that hold nearly all births.
-- key: source, population, year
-- requires: facts.lexis where measure = 'female_births'
with years as (
    select
        source, population, year,
        sum(girls) / nullif(sum(births), 0) as share_of_girls,
        coalesce(max(births_of_year), sum(births)) as all_births
    from summary.girls
    group by source, population, year, is_total
    having sum(births) >= 0.99 * coalesce(max(births_of_year), 0)
    qualify row_number() over (partition by source, population, year order by is_total desc) = 1
)

select
    source, population, year, share_of_girls,
    (1 - share_of_girls) / nullif(share_of_girls, 0) as sex_ratio,
    sqrt((1 - share_of_girls) / nullif(all_births * pow(share_of_girls, 3), 0)) as sex_ratio_se
from years
where share_of_girls <= 1
