-- The years lived in each parent by women and by everyone. Stocks are averaged here, over the year's
-- own parts at both its ends, since the next year may have other parts.
-- One row per parent, side and cell.
with cells as (
    select
        source, parent, is_own, part_count, kind, year, shape, year_span, cohort, age_kind,
        coalesce(age, -1) as age,
        coalesce(age_width, 0) as age_width,
        coalesce(sum(value) filter (where role = 'mean'), 0) as mean,
        part_count - coalesce(sum(parts) filter (where role = 'mean'), 0) as parts_with_stocks,
        sum(value) filter (where role = 'start') as start_sum,
        sum(parts) filter (where role = 'start') as start_parts,
        sum(value) filter (where role = 'end') as end_sum,
        sum(parts) filter (where role = 'end') as end_parts,
        max(flags) as flags,
        max(released_on) as released_on
    from parts.totals
    where role <> kind
    group by source, parent, is_own, part_count, kind, year, shape, year_span, cohort, age_kind, age, age_width
),

-- The turns of the year before and after each year.
turns as (
    select * from (values (0), (1)) as turns (step)
),

comings_and_goings as (
    select source, parent, population, year + step as boundary
    from parts.summands
    cross join turns
    where kind = 'births' and not is_own
    group by all
    having count(*) = 1
),

-- A part with births on both sides of its coming or going has moved, and taken its women along.
moves as (
    select source, parent, boundary
    from comings_and_goings
    inner join parts.holdings using (source, population)
    where role = 'births' and year in (boundary - 1, boundary)
    group by source, parent, population, boundary
    having count(*) = 2
),

-- Where places merge or split, the same women are counted under the old names or under the new.
boundaries as (
    select
        source, parent, kind, case when role = 'end' then year + 1 else year end as boundary, age_kind,
        coalesce(age, -1) as age, coalesce(age_width, 0) as age_width, max(value) as stock
    from parts.totals
    where role in ('start', 'end') and parts = part_count
    group by all
),

handed_over as (
    select * from boundaries anti join moves using (source, parent, boundary)
),

stocks as (
    select
        *,
        coalesce(start_parts = parts_with_stocks and end_parts = parts_with_stocks, false)
            or parts_with_stocks = 0 as is_whole,
        case when start_parts = parts_with_stocks then start_sum when mean = 0 then start_stock end as at_start,
        case when end_parts = parts_with_stocks then end_sum when mean = 0 then end_stock end as at_end
    from cells
    left join (
        select source, parent, kind, boundary as year, age_kind, age, age_width, stock as start_stock from handed_over
    ) as starts using (source, parent, kind, year, age_kind, age, age_width)
    left join (
        select source, parent, kind, boundary - 1 as year, age_kind, age, age_width, stock as end_stock from handed_over
    ) as ends using (source, parent, kind, year, age_kind, age, age_width)
),

-- A count under other names that is far from the year's own is of other ground.
usable as (
    select *
    from stocks
    where parts_with_stocks = 0 or at_start + at_end is not null
    window cells_of_year as (partition by source, parent, is_own, kind, year)
    qualify is_whole or abs(sum(at_end) over cells_of_year - sum(at_start) over cells_of_year)
        < 5e-2 * sum(at_start) over cells_of_year
),

lived as (
    select
        source, parent, is_own, is_whole, kind, year, shape, year_span, cohort, age, age_width, age_kind, flags,
        released_on, mean + case when parts_with_stocks > 0 then (at_start + at_end) / 2 else 0 end as value
    from usable
    union all
    -- With age reached in the year, the exposure follows the cohort across its birthday.
    select
        source, parent, is_own, is_whole, kind, year, 'vertical' as shape, year_span, cohort, age, age_width,
        age_kind, flags, released_on, (lag(at_start) over ages + at_end) / 2 as value
    from usable
    where kind = 'exposure' and parts_with_stocks = part_count and age_width = 1 and age_kind = 'closed'
    window ages as (partition by source, parent, is_own, year order by age)
    qualify lag(age) over ages = age - 1
)

select
    source, parent, is_own, is_whole, kind, year, shape, year_span, cohort,
    nullif(age, -1) as age, nullif(age_width, 0) as age_width, age_kind, value, flags, released_on
from lived
