-- Months of a year that repeat those of the year before, or the stored ones moved by a month.
with stored as (
    select
        *,
        lag(births) over months as births_before,
        lead(births) over months as births_after,
        lag(births, 12) over months as births_a_year_before
    from stored_months
    where not is_short
    window months as (partition by source, population order by month_number)
),

-- Small counts coincide often, and so do rounded or invented ones.
varied as (
    select source, population
    from stored
    group by all
    having count(births_a_year_before) > 0 and avg(births) >= 100
        and count(*) filter (births in (births_before, births_a_year_before)) <= 0.1 * count(*)
),

repeats as (
    select
        source, population, paired.year, paired.month, new_births,
        case
            when new_births = paired.births_a_year_before then 'of the year before'
            when new_births = births_before then 'stored for the month before'
            when new_births = births_after then 'stored for the month after'
        end as original,
        count(*) over (partition by source, population, paired.year) as changed_months
    from paired_months as paired
    semi join varied using (source, population)
    left join stored using (source, population, month_number)
)

select
    source, population,
    printf(
        '%s in %d looks copied or misplaced: %d months repeat the births %s, such as %s in month %d',
        population, year, count(*), original, shown('births', arg_min(new_births, month)), min(month)
    ) as message
from repeats
where original is not null
group by source, population, year, original, changed_months
having count(*) >= 3 and count(*) > changed_months / 2
order by population, year desc
