-- One number for each key. A sum with a missing part is missing; only an unknown sex may be left out.
select
    population, target, year, step, definition, edition, birth_order,
    case
        when bool_or(is_in_conflict and not is_extra) then error('Two cells disagree')
        when bool_or(is_in_conflict or amount is null and added_sex is distinct from 'unknown') then null
        when count(*) filter (added_sex is distinct from 'unknown') < max($parts_in_sum) then null
        else coalesce(sum(amount), 0)
    end as value,
    string_agg(flags, ',') as flags, min(line) as line, min(position) as position
from merged
group by all
