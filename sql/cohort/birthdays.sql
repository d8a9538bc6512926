-- Each cohort's births per woman by its 40th, 45th and 50th birthday. With age reached in the year,
-- half of that year's births come before the birthday; at 50 they are too few to wait for.
-- key: source, population, cohort, birth_order, birthday
with birthdays as (
    select *
    from (
        values
        (40, false, 39, 0e0), (45, false, 44, 0e0), (50, false, 49, 0e0),
        (40, true, 40, 5e-1), (45, true, 45, 5e-1), (50, true, 49, 0e0)
    ) as birthdays (birthday, is_age_reached, age, share_after)
)

select
    source, population, cohort, birth_order, is_open_order, birthday,
    cumulative_rate - share_after * rate as fertility
from (select *, mid_age = age as is_age_reached from cohort.rates) as rates
inner join birthdays using (is_age_reached, age)
where cumulative_rate is not null
