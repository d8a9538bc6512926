-- The plain table. A period is projected if its middle is.
select
    population, name, iso_code, parent, first_year as year,
    nullif(last_year - first_year + 1, 1) as year_span,
    step as age,
    if(step like '%+' or step like '<__' and step > '<10', $open_width, null) as age_width,
    definition as age_definition, nullif(birth_order, 'all') as birth_order, target as measure, value,
    if(first_year + last_year >= 2 * $projected_from, concat_ws(',', flags, 'projected'), flags) as flags,
    line
from (
    select * exclude (year), left(year, 4)::integer as first_year, right(year, 4)::integer as last_year
    from figures
)
left join populations using (population)
order by position
