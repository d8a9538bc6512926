-- A new year whose level or age pattern is too far from its neighbour's.
select
    source, population,
    printf('%s in %d cannot %s %d: %s', population, year, if(year > old_year, 'follow', 'precede'), old_year, jump)
        as message
from jumps
where is_new
qualify row_number() over (partition by source, population, year order by rank_of(kind)) = 1
order by rank_of(kind), population, year
