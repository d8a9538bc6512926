-- Figures that pass for the rates of all women, and are not.
-- runs for: rate
with sums as (
    select
        count(*) as schedule_count,
        max(abs(sum_of_ages - 1)) as widest_gap,
        max(age_count) < 15 as has_groups
    from schedules
    where measure = 'rate' and order_kind = 'all' and has_prime_ages
)

select
    true as is_refusal,
    true as is_about_shape,
    'its rates add up to 1 in every year, as shares of the births do' as cause,
    'Load rates per woman, or births and women' as remedy
from sums
cross join profiles
-- A TFR may be 1 by chance, but hardly to the last decimal, or year after year.
where measure = 'rate' and not is_made_up and widest_gap < case
    when schedule_count > 2 then 0.003
    when schedule_count > 1 or has_groups then 0.0005
    else 1e-6
end
union all
select
    true,
    true,
    'its rates are highest under 20, as those of married women are',
    'Load the rates of all women, since no others give a TFR'
from profiles
where measure = 'rate' and not is_made_up and teens > 1 and teens * peak between 0.25 and 1
