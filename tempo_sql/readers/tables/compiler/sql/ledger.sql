-- What became of the numbers: an outcome, its reason and their count
with kept as (
    select target, step, if($counts_rows, numbers, least(numbers, 1)) as used, numbers - used as repeats
    from merged
    where is_entered
)
select if(reason = 'of the parts that are added up', 'total', 'left_out'), reason, target, count(number) filter (is_entered)
from numbers where reason is not null group by all
union all
select 'left_out', 'repeats of another cell', null, coalesce(sum(repeats), 0) from kept
union all
select
    if(step = 'total', 'total', 'used'),
    case
        when step = 'total' then if($is_monthly, 'of the year', 'of all ages')
        when target = 'rate' then 'rates'
        when target = 'female_births' then 'births of girls'
        when target like 'total%' then 'the whole population'
        else split_part(target, '_', 1)
    end,
    null,
    sum(used)
from kept group by all
