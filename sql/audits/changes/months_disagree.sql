-- A last year that is short of its own twelve months by half a month or more. Rates get a little more
-- room, since their women change too.
select
    source, population,
    printf(
        '%s in %d falls short of its twelve months: its %s is %s, where their %s births imply %s',
        population, year, kind, shown(kind, total), shown('births', births_by_month), shown(kind, total_by_months)
    ) as message
from latest_years
-- A few births may be counted in another year.
where total < total_by_months * (1 - if(is_count(kind), 0.04, 0.05) - 2 / sqrt(births_by_month))
order by population
