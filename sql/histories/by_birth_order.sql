-- Life lines cut for a hazard: by calendar year, and by year of age before a first birth or by time
-- since the last birth after it. That time is in quarters for three years, while the hazard changes
-- fast, and then in years.
with bands as (
    select
        *,
        case when $order = 1 then 0 else 12 end as quarters,
        starts - origin as first_month,
        ends - 1 - origin as last_month,
        unnest(range(
            least(first_month // 3, quarters * 3 // 4 + first_month // 12),
            least(last_month // 3, quarters * 3 // 4 + last_month // 12) + 1
        )) as band
    from lines
),

years as (
    select
        line, completed_age,
        case when band < quarters then 3 else 12 end as width,
        case when band < quarters then 3 * band else 12 * band - 9 * quarters end as elapsed,
        (elapsed + width / 2) / 12 as midpoint,
        greatest(starts, origin + elapsed) as band_starts,
        least(ends, origin + elapsed + width) as band_ends,
        unnest(range((band_starts - 1) // 12, (band_ends - 2) // 12 + 1)) as years_since_1900
    from bands
)

select
    line,
    greatest(band_starts, 12 * years_since_1900 + 1) as starts,
    least(band_ends, 12 * years_since_1900 + 13) as ends,
    $order as birth_order,
    1900 + years_since_1900 + 5e-1 as year,
    case when $order = 1 then midpoint end as age,
    case when $order > 1 then midpoint end as duration,
    case when $order > 1 then completed_age + 5e-1 end as age_at_last_birth
from years
