-- A year without ages that it had, or a new year without those of the year before, as in a file cut
-- short. Ages that held few births come and go, as offices suppress small counts: up to 0.1 % of
-- the year, or 5 births of a stored year and 30 of a new one.
with losses as (
    select
        source, population, kind, year, is_new, old_year,
        sum(old_value) as old_total,
        sum(old_value) filter (new_value is null) as lost,
        min(age) filter (new_value is null and old_value > 0) as youngest,
        max(age) filter (new_value is null and old_value > 0) as oldest
    from paired_cells
    where age is not null and year >= old_year
    group by all
    having count(new_value) > 0
)

select
    source, population,
    printf(
        '%s has no %s at %s in %d, where %s had %s of %s',
        population, by_age(kind),
        if(youngest = oldest, 'age ' || oldest, printf('ages from %d to %d', youngest, oldest)),
        year, if(is_new, cast(old_year as varchar), 'it'), shown(kind, lost), shown(kind, old_total)
    ) as message
from losses
inner join sampling_noise using (source, population)
-- Rates show whether women are missing where it matters.
where kind <> 'women'
    and lost > 0.001 * old_total
    and lost > if(is_new, 30, 5) * if(is_count(kind), 1, one_birth)
qualify row_number() over (partition by source, population, year order by rank_of(kind)) = 1
order by population, year desc
