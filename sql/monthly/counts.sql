-- The twelve months of each year that has a count, with their calendar. A year is on one basis: that
-- with most months, and occurrence before registration.
-- key: source, population, year, month
-- build only
-- requires: facts.monthly
with facts as (
    select source, population, year, month, value, flags, coalesce(basis, 'unstated') as basis
    from facts.monthly
    where value is not null
),

years as (
    select source, population, year, basis
    from monthly.published_years
    where not is_by_quarter
    qualify row_number() over (
        partition by source, population, year order by months desc, basis = 'registration', basis
    ) = 1
),

months as (
    select source, population, year, basis, unnest(generate_series(1, 12)) as month from years
),

-- Years that begin in March put the leap day last, so that days can be numbered by arithmetic.
from_march as (
    select
        *,
        case when month < 3 then year - 1 else year end as march_year,
        case when month < 3 then month + 9 else month - 3 end as march_month,
        case when year % 4 = 0 and (year % 100 <> 0 or year % 400 = 0) then 366 else 365 end
            as days_in_year
    from months
),

calendar as (
    select
        source, population, year, basis, days_in_year,
        cast(month as integer) as month,
        case
            when month = 2 then days_in_year - 337 when month in (4, 6, 9, 11) then 30 else 31
        end as days,
        -- Day 0 is a Wednesday.
        365 * march_year + floor(march_year / 4) - floor(march_year / 100) + floor(march_year / 400)
            + floor((153 * march_month + 2) / 5) as first_day
    from from_march
)

select
    source, population, year, month, days, days_in_year,
    year * 12 + month as month_number,
    (
        floor((first_day + days + 3) / 7) - floor((first_day + 3) / 7)
        + floor((first_day + days + 2) / 7) - floor((first_day + 2) / 7)
    ) / days as weekend_share,
    value as births,
    nullif(basis, 'unstated') as basis,
    coalesce(flags like '%break%', false) as is_break,
    coalesce(flags like '%estimated%', false) as is_estimated,
    coalesce(flags like '%provisional%', false) as is_provisional
from calendar
left join facts using (source, population, year, month, basis)
