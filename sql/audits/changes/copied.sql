-- A new or revised year that repeats, at every age, another year, birth order or population.
with schedules as (
    select *
    from figures
    inner join sampling_noise using (source, population)
    -- A few small counts can coincide.
    where filled_ages >= 10 and total >= 100 * if(is_count(kind), 1, one_birth)
),

repeats as (
    select
        source, population, kind,
        count(*) over (partition by source, population, fingerprint) as in_series,
        count(*) over (partition by source, fingerprint) as in_source
    from schedules
    where side = 'stored'
),

-- Some series repeat by nature: women carried forward between censuses, or one area under two codes.
-- One stored year does not tell.
varied as (
    select source, population, kind, max(in_source) > 1 as has_twin
    from repeats
    group by all
    having count(*) > 1 and max(in_series) = 1
),

suspects as (
    select *
    from schedules
    semi join pairs using (source, population, kind, year)
    inner join varied using (source, population, kind)
    where side = 'delivered'
)

select
    source, copy.population,
    printf(
        '%s in %d looks copied or misplaced: its %s (%s) repeat at every age the %s %s of %s in %d',
        copy.population, copy.year, by_age(copy.kind), shown(copy.kind, copy.total),
        original.side, by_age(original.kind), original.population, original.year
    ) as message
from suspects as copy
inner join schedules as original using (source, fingerprint)
where (copy.population, copy.kind, copy.year) <> (original.population, original.kind, original.year)
    and (copy.population = original.population or not has_twin)
qualify row_number() over (
    partition by source, copy.population, copy.year
    order by rank_of(copy.kind), original.side desc, original.population, original.year
) = 1
order by copy.population, copy.year desc
