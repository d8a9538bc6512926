-- Births and the TFR by calendar month. For the reason behind a NULL, see findings.
-- key: source, population, year, month
-- requires: facts.monthly
with conversions as (
    select
        source, population, year, tfr_per_birth,
        base_year is not null as is_projected,
        case when lag(year) over series = year - 1 then tfr_per_birth - lag(tfr_per_birth) over series end
            as step_before,
        case when lead(year) over series = year + 1 then lead(tfr_per_birth) over series - tfr_per_birth end
            as step_after
    from monthly.conversions
    window series as (partition by source, population order by year)
),

-- Linear between mid-years.
months as (
    select
        *,
        case when births > 0 or not is_incomplete then tfr_per_birth end + (month - 65e-1) / 12 * case
            when month <= 6 then coalesce(step_before, step_after, 0)
            else coalesce(step_after, step_before, 0)
        end as monthly_tfr_per_birth
    from monthly.months
    left join conversions using (source, population, year)
    where births is not null
)

select
    source,
    population,
    year,
    -- 1 for January to 12 for December.
    month,
    -- Live births, as published.
    births,
    -- Births without the effects of season and weekends, in a month of average length. NULL with under
    -- three years of months.
    adjusted_births_per_day * 36525e-2 / 12 as births_adjusted,
    -- The TFR of a year of such days. NULL without the year's TFR or an estimate of it, and for a 0 that
    -- stands for a month to come.
    births / days * days_in_year * monthly_tfr_per_birth as tfr,
    -- The same from the adjusted births.
    adjusted_births_per_day * days_in_year * monthly_tfr_per_birth as tfr_adjusted,
    -- Whether births are counted by month of occurrence or of registration. NULL where unstated.
    basis,
    -- Any of break, estimated, provisional (the publisher's), held_back, incomplete (a last month that is
    -- plainly short), outlier, projected (its TFR rests on no births by age) and registration, separated by commas.
    nullif(concat_ws(
        ',',
        case when is_break then 'break' end,
        case when is_estimated then 'estimated' end,
        case when since_run is not null then 'held_back' end,
        case when is_incomplete then 'incomplete' end,
        case when is_outlier then 'outlier' end,
        case when is_projected and tfr_per_birth is not null then 'projected' end,
        case when is_provisional then 'provisional' end,
        case when basis = 'registration' then 'registration' end
    ), '') as flags
from months
left join held_back using (source, population)
