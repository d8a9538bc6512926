-- The comparisons that pass a limit and what chance adds to it. One row each, with what moved.
select
    source, population, kind, year, is_new, old_year,
    case
        when squared_gap(old_total, new_total) > pow(level_limit, 2) * old_total + pow(chances, 2) * noise
            and if(is_new and unit > 0, is_beyond_chance(old_total / unit, new_total / unit, 0.5, tail), true)
            then printf('%s from %s to %s', kind, shown(kind, old_total), shown(kind, new_total))
        when pow(new_age - old_age, 2) > pow(mean_age_limit, 2) + pow(chances, 2) * mean_age_noise
            -- A mean of few births has heavier tails than a normal, hence half a standard error more.
            and if(is_new, pow(new_age - old_age, 2) * noise >= pow(critical + 0.5, 2) * mean_age_noise * 2 * unit, true)
            then printf('mean age of the %s from %.2f to %.2f', by_age(kind), old_age + 0.5, new_age + 0.5)
        when oddest is not null
            then printf(
                '%s at age %d from %s to %s',
                by_age(kind), oddest.age, shown(kind, oddest.old), shown(kind, oddest.new)
            )
    end as jump
from moves
where jump is not null
