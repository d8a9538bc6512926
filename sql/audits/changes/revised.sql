-- A stored figure revised beyond reason, in its level or its age pattern.
select source, population, printf('%s in %d is revised beyond reason: %s', population, year, jump) as message
from jumps
where not is_new
qualify row_number() over (partition by source, population, year order by rank_of(kind)) = 1
order by rank_of(kind), population, year desc
