-- Why a parent lacks a year, and where a loaded parent differs from its parts. One row per finding.
-- scope: source
with wanted as (
    select source, parent, year from parts.open_years where kind = 'births'
    union
    select source, parent, year from parts.summands where kind = 'births' and is_own
),

summed as (
    select source, population as parent, measure as kind, coalesce(year, cohort + age) as year
    from parts.summed_facts
    where value is not null
),

only_rates as (
    select source, parent, 'births' as kind, year, min(population) as with_rates
    from parts.summands
    anti join (select source, population, year from parts.holdings where role = 'births') as counts
        using (source, population, year)
    where kind = 'births' and is_loaded and not is_own
    group by source, parent, year
),

held as (
    select source, parent, kind, year, min(population) as held_part
    from parts.summands
    semi join parts.held_years using (source, population, year)
    where not is_own
    group by source, parent, kind, year
),

-- A year that only lacks a stock at one end has its reason among the findings on ages.
gaps as (
    select
        source, parent, kind, year,
        case
            when held_part is not null
                then held_part || ', one of its parts, is held back, and its figures for ' || year || ' wait.'
            when missing_count > 0
                then first_missing
                    || case when missing_count > 1 then ' and ' || (missing_count - 1) || ' more of its parts have' else ', one of its parts, has' end
                    || case when kind = 'births' then ' no births' else ' no women' end || ' in ' || year
                    || '. Load them, or say in which years it is a part.'
            when with_rates is not null
                then with_rates || ', one of its parts, has only rates, which cannot be summed. Load births and women.'
            when kind = 'births' then 'its parts share no ages, or define age in different ways.'
        end as reason
    from parts.open_years
    semi join wanted using (source, parent, year)
    anti join summed using (source, parent, kind, year)
    left join held using (source, parent, kind, year)
    left join only_rates using (source, parent, kind, year)
    where kind in ('births', 'exposure')
)

select
    source, parent as population, 'missing_part' as "check", 'warning' as severity, year, 'tfr' as indicator,
    'No TFR: ' || min_by(reason, kind) as message
from gaps
where reason is not null
group by source, parent, year
union all
select
    source, parent as population, 'parts_differ' as "check", 'warning' as severity, year, 'tfr' as indicator,
    printf(
        'Its parts add up to %.1f %% %s %s than were loaded for it. Its own figures are used.',
        100 * abs(excess), case when excess > 0 then 'more' else 'fewer' end,
        case when kind = 'births' then 'births' else 'women' end
    ) as message
from parts.comparisons
where abs(excess) > 5e-3
