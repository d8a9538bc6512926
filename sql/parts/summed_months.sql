-- The births by month that a parent takes from its parts, where all have that month on one basis.
-- key: source, population, year, month, basis
-- scope: source
with members as (
    select source, parent, population, year, part_count
    from parts.summands
    semi join parts.open_years using (source, parent, kind, year)
    where kind = 'monthly_births'
)

select
    source, parent as population, year, month, sum(value) as value, basis,
    nullif(concat_ws(
        ',',
        max(case when flags like '%break%' then 'break' end),
        max(case when flags like '%estimated%' then 'estimated' end),
        max(case when flags like '%provisional%' then 'provisional' end)
    ), '') as flags,
    max(released_on) as released_on
from monthly_fact
inner join members using (source, population, year)
group by source, parent, year, month, basis, part_count
having count(value) = part_count
