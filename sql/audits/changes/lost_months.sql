-- A stored month that the delivery no longer gives.
select
    source, population,
    printf(
        '%s lost months: %s had %s births and is withdrawn%s',
        population, arg_max(printf('%d-%02d', year, month), month_number),
        shown('births', arg_max(births, month_number)),
        if(count(*) > 1, printf(', with %d earlier', count(*) - 1), '')
    ) as message
from stored_months
anti join delivered_months using (source, population, month_number)
where not is_short
group by source, population
order by population
