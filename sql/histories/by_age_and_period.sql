-- Life lines cut wherever the age group or the period changes.
-- Under --window the period is endless, and each round of a survey has its own number.
with age_groups as (
    select
        *,
        born + 12 * $first_age as origin,
        12 * $age_width as width,
        unnest(range((starts - origin) // width, (ends - 1 - origin) // width + 1)) as step
    from lines
),

periods as (
    select
        line, window_number,
        $first_age + $age_width * step as age_group,
        greatest(starts, origin + width * step) as age_starts,
        least(ends, origin + width * (step + 1)) as age_ends,
        unnest(range(
            (age_starts - $period_origin) // $period_months,
            (age_ends - 1 - $period_origin) // $period_months + 1
        )) as number
    from age_groups
)

select
    line,
    greatest(age_starts, $period_origin + $period_months * number) as starts,
    least(age_ends, $period_origin + $period_months * (number + 1)) as ends,
    number + window_number as period,
    age_group
from periods
