-- Births by month revised beyond reason, or new ones that cannot follow those of a year before: one
-- month alone, or four or more of a year together. Its limits are fractions, widened by chance as
-- in comparison/limits.sql.
with sums as (
    select
        source, population, year, is_new,
        month is not null as is_one_month,
        concat_ws('-', year, printf('%02d', month)) as period,
        count(*) as months,
        bool_and(is_fresh) as is_fresh,
        sum(old_births) as old_births,
        sum(new_births) as new_births
    from paired_months
    group by grouping sets ((source, population, year, is_new, month), (source, population, year, is_new))
    having month is not null or count(*) >= 4
),

limited as (
    select
        *,
        case
            when is_new then if(is_one_month, 0.40, 0.25)
            when is_fresh and new_births > old_births then if(is_one_month, 0.60, 0.25)
            else if(is_one_month, 0.20, 0.10)
        end as level_limit
    from sums
    inner join (select distinct is_new, chances from limits) using (is_new)
    inner join tests using (source)
)

select
    source, population,
    printf(
        '%s in %s%s %s: births from %s to %s',
        population, if(is_one_month, '', printf('%d months of ', months)), period,
        if(is_new, 'cannot follow a year before', 'is revised beyond reason'),
        shown('births', old_births), shown('births', new_births)
    ) as message
from limited
where squared_gap(old_births, new_births) > pow(level_limit, 2) * old_births + 2 * pow(chances, 2)
    and if(is_new, is_beyond_chance(old_births, new_births, 0.5, tail), true)
order by population, year desc, period
