-- Each cohort's fertility, from the candidate that sees most of ages 15 to 49, then the one that
-- follows cohorts best. Birth order 0 stands for all orders.
-- key: source, population, cohort, birth_order
with summaries as (
    select
        source, population, basis, measure, is_by_order, cohort, birth_order, is_open_order,
        count(case when age between 15 and 49 then 1 end) as ages_seen,
        min(age) as first_age,
        max(age) as last_age,
        sum(rate) as fertility,
        case when count(rate_variance) = count(*) then sum(rate_variance) end as variance,
        sum(rate * mid_age) / nullif(sum(rate), 0) as mean_age,
        max(released_on) as released_on,
        -- With age reached in the year, half of that year's births come before the birthday.
        sum(rate * least(greatest(405e-1 - mid_age, 0), 1)) as before_40,
        sum(rate * least(greatest(455e-1 - mid_age, 0), 1)) as before_45,
        sum(case when age < 50 then rate end) as before_50,
        count(case when age >= 15 and mid_age <= 40 then 1 end) as ages_to_40,
        count(case when age >= 15 and mid_age <= 45 then 1 end) as ages_to_45
    from cohort.candidates
    group by source, population, basis, measure, is_by_order, cohort, birth_order, is_open_order
)

select
    source, population, cohort, birth_order, is_open_order, basis, measure, is_by_order, last_age,
    case when ages_seen = 35 then fertility end as cfr,
    case when ages_seen = 35 then sqrt(variance) end as cfr_se,
    case when ages_seen = 35 then mean_age end as mac,
    case when ages_seen = least(last_age, 49) - 14 then fertility end as fertility_so_far,
    case when ages_to_40 = case basis when 'vertical' then 26 else 25 end then before_40 end as at_40,
    case when ages_to_45 = case basis when 'vertical' then 31 else 30 end then before_45 end as at_45,
    case when ages_seen = 35 then before_50 end as at_50
from summaries
where ages_seen > 0
qualify row_number() over (
    partition by source, population, cohort, birth_order
    order by
        ages_seen desc, basis in ('square', 'vertical'), released_on desc nulls last,
        is_by_order, first_age, measure, basis, is_open_order
) = 1
