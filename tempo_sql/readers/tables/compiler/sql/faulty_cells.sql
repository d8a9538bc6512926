-- For each measure, the first of the cells that are used and cannot be what they are said to be
select
    min(position) filter ($is_unsure) as unsure,
    min(position) filter (number < 0) as negative,
    arg_min((position, per), position) filter (target = 'rate' and step <> 'total' and number > coalesce(per, 1)) as excess,
    count(*) as cell_count,
    count(*) filter (is_stray) as stray_count,
    arg_min((position, population, year), position, $most_strays) filter (is_stray) as strays,
    bool_or($is_unread_dash) as has_dash,
    -- Counts are written plainly up to 999, and from there on with a mark between their thousands.
    if(
        target not in ('rate', 'exposure') and not bool_or(is_scaled) and max(number) < 1000
            and count(*) filter (number > floor(number)) > 2
            and bool_and(if(number > floor(number), regexp_full_match(text, '[1-9]\d{0,2}[.,]\d{3}'), null))
            and max(number) filter (number > floor(number)) < max(number),
        min(position) filter (number > floor(number)),
        null
    ) as thousands
from numbers
where reason is null and not is_extra
group by target
order by target
