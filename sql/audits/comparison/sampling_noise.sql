-- How restless each stored series is: what one birth adds to its TFR, which sets how far chance moves
-- it, and how far it has moved. One row per series. It rests on stored figures alone, so that a spoilt
-- delivery cannot excuse itself.
with recent as (
    select source, population, year, total as tfr
    from figures
    where side = 'stored' and kind = 'TFR' and is_whole
    qualify row_number() over (partition by source, population order by year desc) <= 10
),

counted as (
    select source, population, sum(tfr) / nullif(sum(total), 0) as one_birth
    from recent
    inner join figures using (source, population, year)
    where side = 'stored' and kind = 'births'
    group by all
),

sizes as (
    select
        source, population,
        -- A single year of rates does not tell, and is taken to rest on 1,000 births, or 20 among areas.
        coalesce(counted.one_birth, one_birth_upper, 1.5 / if(is_of_areas, 20, 1000)) as size,
        -- An estimated size makes the tails those of Student's t, here by Wallace's (1959) approximation.
        5 * step_count as freedom,
        freedom * (exp(pow(critical, 2) * (freedom - 1.5) / pow(freedom - 1, 2)) - 1) / pow(critical, 2)
            as widening,
        coalesce(counted.one_birth, stored_scatter.one_birth * widening, size) as one_birth_in_tails
    from (select distinct source, population from figures where side = 'stored')
    inner join tests using (source)
    left join counted using (source, population)
    left join stored_scatter using (source, population)
)

select
    source, population, size as one_birth, one_birth_in_tails,
    -- Its widest yearly change of late, less three standard errors.
    sqrt(greatest(max((squared_gap(earlier.tfr, later.tfr) - 9 * 2 * size) / nullif(earlier.tfr, 0)), 0))
        as widest_step,
    sqrt(avg(pow(log_ratio(later.tfr, earlier.tfr), 2))) as usual_step,
    max(later.year) as last_year
from sizes
left join recent as later using (source, population)
left join (select source, population, year + 1 as year, tfr from recent) as earlier
    using (source, population, year)
group by source, population, size, one_birth_in_tails
