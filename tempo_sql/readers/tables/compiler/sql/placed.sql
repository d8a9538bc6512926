-- Each number's population, its period, and its `step` within that: an age or a month
select
    position, line, text, number, is_stray, measure, stock_date, sex, child, order_group, share, parts,
    per::double as per, scale::double as scale, flag, dropped, edition,
    $population as population,
    if(len(year) = 4 and year < last_year, year || '-' || last_year, year) as year,
    case
        when $is_monthly then month
        when age_width is null or age_width = '1' or try_cast(age as integer) is null then age
        when age_width = 'below' then '<' || (age::integer + 1)
        when age_width = 'above' then age || '+'
        else age || '-' || (age::integer + age_width::integer - 1)
    end as step,
    if($is_monthly, basis, age_definition) as definition,
    -- A mere part of a total needs no meaning.
    if(share = 'part', null, misfit) as misfit
from meant
