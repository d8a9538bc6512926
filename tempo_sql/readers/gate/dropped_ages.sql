-- The first age that has a number in a run of age labels, and that the reading lacks. It needs no language.
-- A file may hold several tables and areas, so nothing is wrong if one series of numbers is read whole.
-- Of an excerpt, the file's first lines, only that much can be told.

-- Labels may run down a column or along a line, so each cell stands on two tracks. As a CTE, it would be stored.
create or replace temp view sides as
select coalesce(sheet, '') as sheet, true as is_down, col as track, line as place, line, text, number from cells
union all
select coalesce(sheet, ''), false, line, col, line, text, number from cells;

-- A set of ages is an integer, with a bit for each age under 60.
with wanted as (
    select
        (1::bigint << 40) - (1::bigint << 20) as prime,
        (1::bigint << 20) - (1::bigint << 15) as teens,
        list_sum([1::bigint << age for age in $$ages::integer[] if age < 60] || [0])::bigint as read
),

distinct_texts as materialized (select distinct text::varchar as text, number is not null as is_bare from cells),

texts as materialized (
    select
        text, is_bare,
        try_cast(regexp_extract(text, '\d+') as integer) as low,
        try_cast(regexp_extract(text, '(\d+)\D*$$', 1) as integer) as high
    from distinct_texts
    where regexp_full_match(text, '\D*\d\d?(\D+\d\d)?\D*') and (len(text) < 3 or not is_bare)
        and len([label for label in $$spared::varchar[] if contains(text, label)]) = 0
),

labels as not materialized (
    select
        sheet, is_down, track, place, line, text, is_bare, low,
        (2::bigint << least(high, 59)) - (1::bigint << least(low, 60)) as ages,
        high >= $FIRST_CORE_AGE and low <= $LAST_CORE_AGE and ages & read = 0 as is_unread
    from sides
    inner join texts using (text)
    cross join wanted
    where high - low between 0 and $WIDEST_AGE_GROUP - 1
),

tracks as (
    select sheet, is_down, track
    from labels
    cross join wanted
    group by sheet, is_down, track, prime, teens
    having bit_or(ages) & prime = prime or bit_or(ages) & teens = teens and count(*) filter (low < 20) > 1
),

-- A block is known by its first place, where the ages begin anew.
in_blocks as materialized (
    select *, last_value(if(low < former, place, null) ignore nulls) over along as block
    from (
        select *, lag(low, 1, 100) over (partition by sheet, is_down, track order by place) as former
        from labels
        semi join tracks using (sheet, is_down, track)
    )
    window along as (partition by sheet, is_down, track order by place rows unbounded preceding)
),

blocks as materialized (
    select
        sheet, is_down, track, block, min(low) >= 10 as starts_late,
        -- Bare numbers from 1 may only count the rows.
        bit_or(ages) & prime = prime and (starts_late or not bool_and(is_bare)) as is_run,
        bit_or(ages) & teens = teens and count(*) filter (low < 20 and ages & prime = 0) > 1 as is_of_teens,
        bool_or(is_unread) as has_unread
    from in_blocks
    cross join wanted
    group by sheet, is_down, track, block, prime, teens
    -- A tiny area or a table of teenagers has no whole run.
    qualify if(
            $$is_excerpt,
            not is_down or block < max(block) over (partition by sheet, is_down, track), -- the last may be cut short
            bool_or(is_run and has_unread) over ()
        )
        and (is_run or starts_late and (is_of_teens or bool_or(is_run) over (partition by sheet, is_down, track)))
),

series as (
    select any_value(is_run) as is_run, min((low, own.line, own.text)) filter (is_unread) as first_dropped
    from (
        select *, row_number() over (partition by sheet, is_down, track, block, ages order by place) as repeat
        from in_blocks
        inner join blocks using (sheet, is_down, track, block)
    ) as own
    inner join sides as beside using (sheet, is_down, place)
    where beside.number > 0 and sign(beside.track - own.track) = 1
    group by sheet, is_down, own.track, block, repeat, beside.track
)

select count(first_dropped) < count(*) as has_whole_series, min(first_dropped) filter (is_run) as first_dropped
from series
