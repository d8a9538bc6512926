-- The first age that has a number in a run of age labels, and that the reading lacks. It needs no language.
-- A file may hold several tables and areas, so nothing is wrong if one series of numbers is read whole.
with sides as (
    -- Labels may run down a column or along a line, so each cell stands on two tracks.
    select coalesce(sheet, '') as sheet, true as is_down, col as track, line as place, line, text, number from cells
    union all
    select coalesce(sheet, ''), false, line, col, line, text, number from cells
),

labels as (
    select
        * exclude (number),
        number is not null as is_bare,
        try_cast(regexp_extract(text, '\d+') as bigint) as low,
        try_cast(regexp_extract(text, '(\d+)\D*$$', 1) as bigint) as high
    from sides
    where regexp_full_match(text, '\D*\d\d?(\D+\d\d)?\D*') and (number is null or len(text) < 3)
        and high - low between 0 and $WIDEST_AGE_GROUP - 1
        and len([label for label in $$spared::varchar[] if contains(text, label)]) = 0
),

-- A block ends where the ages begin anew.
in_blocks as (
    select *, count(*) filter (low < former) over (partition by sheet, is_down, track order by place) as block
    from (select *, lag(low) over (partition by sheet, is_down, track order by place) as former from labels)
),

blocks as (
    select
        sheet, is_down, track, block, min(low) >= 10 as starts_late,
        list_distinct(flatten(list(distinct range(low, high + 1)))) as ages,
        -- Bare numbers from 1 may only count the rows.
        list_has_all(ages, range(20, 40)) and (starts_late or not bool_and(is_bare)) as is_run
    from in_blocks
    group by sheet, is_down, track, block
    -- A tiny area or a table of teenagers has no whole run.
    qualify is_run or starts_late and (
        bool_or(is_run) over (partition by sheet, is_down, track)
        or list_has_all(ages, range(15, 20)) and count(*) filter (high < 20) > 1
    )
),

series as (
    select
        any_value(is_run) as is_run,
        min((low, labels.line, labels.text)) filter (
            high >= $FIRST_CORE_AGE and low <= $LAST_CORE_AGE and not list_has_any($$ages, range(low, high + 1))
        ) as first_dropped
    from (
        select *, row_number() over (partition by sheet, is_down, track, block, low, high order by place) as repeat
        from in_blocks
        inner join blocks using (sheet, is_down, track, block)
    ) as labels
    inner join sides as beside
        on labels.sheet = beside.sheet and labels.is_down = beside.is_down
            and labels.place = beside.place and labels.track < beside.track
    where beside.number > 0
    group by labels.sheet, labels.is_down, labels.track, block, repeat, beside.track
)

select min(first_dropped) filter (is_run)
from series
having count(first_dropped) = count(*)
