-- Women who come a year before their births, and move the TFR of the latest months past the limit for
-- new women. Until the births come they have no rates to be judged by. New births by age may move it freely.
with months as (
    select 'stored' as side, * from stored_months
    union all
    select 'delivered', * from delivered_months
),

latest as (
    select
        side, source, population,
        max(year) filter (not is_projected) as base_year,
        max(year) as year,
        arg_max(births_per_child, month_number) as size
    from months
    where births_per_child is not null
    group by all
)

select
    source, population,
    printf(
        '%s in %d has women who cannot follow the stored ones: a TFR of 1 takes %s births, where it took %s',
        population, new.year, shown('births', new.size), shown('births', old.size)
    ) as message
from (from latest where side = 'stored') as old
inner join (from latest where side = 'delivered') as new using (source, population, base_year)
inner join limits on is_new and kinds = 'women'
where new.year > base_year
    and squared_gap(old.size, new.size) > pow(level * (new.year - base_year), 2) * old.size + 2 * pow(chances, 2)
order by population
