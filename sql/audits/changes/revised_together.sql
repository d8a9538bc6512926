-- Stored years revised by over 6 % in sum, as by a change of scope or a wrong factor, though none alone
-- is beyond reason: four or more of a series, or two that each fall so far. Chance may hide it in each
-- of many small areas, so their sum is judged too.
with revisions as (
    select *, new_total < 0.94 * old_total as has_fallen
    from moves
    anti join (from jumps where not is_new) using (source, population)
    where not is_new and kind in ('TFR', 'births', 'number of births', 'women')
),

sums as (
    select
        source, population, kind,
        count(distinct year) as years,
        count(distinct population) as series_count,
        count(*) as figure_count,
        sum(old_total) as old_sum,
        sum(new_total) as new_sum,
        max(pow(chances, 2)) * avg(noise) as allowance
    from revisions
    group by grouping sets ((source, kind, population), (source, kind, population, has_fallen), (source, kind))
    having case
        when grouping(population) = 1 then years >= 2 and series_count >= 5
        when grouping(has_fallen) = 1 then years >= 4
        else years >= 2 and has_fallen
    end
)

select
    source, population,
    printf(
        '%s %d years revised beyond reason: on average, %s from %s to %s',
        coalesce(population || ' has', series_count || ' series together have'), years, kind,
        shown(kind, old_sum / figure_count), shown(kind, new_sum / figure_count)
    ) as message
from sums
where squared_gap(old_sum, new_sum) > pow(0.06, 2) * old_sum + allowance
qualify row_number() over (partition by source, population order by rank_of(kind), years desc) = 1
order by population nulls first
