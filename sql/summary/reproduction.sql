-- The gross and net reproduction rates. The share of girls is that of the mother's age where it is
-- known, else that of the year, else the setting's.
-- key: source, population, year
with girls_by_age as (
    select source, population, year, age, sum(girls) / nullif(sum(births), 0) as share_at_age
    from (
        select source, population, year, girls, births, unnest(generate_series(age, age + age_width - 1)) as age
        from summary.girls
        semi join summary.sex_ratios using (source, population, year)
    ) as ages
    group by source, population, year, age
),

life_table_years as (
    select
        source, population, year_span, age, age_width, value,
        unnest(generate_series(year, year + year_span - 1)) as middle_year
    from schedules.finest_ages
    where measure = 'person_years'
),

life_tables as (
    select source, population, middle_year, age, min_by(alive, year_span) as alive
    from (
        select
            source, population, middle_year, year_span, value / age_width as alive,
            unnest(generate_series(age, age + age_width - 1)) as age
        from life_table_years
    ) as ages
    group by source, population, middle_year, age
),

-- A woman who reaches an age in the year lives half of it at the age before.
survivors as (
    select
        *,
        (alive + coalesce(lag(alive) over (partition by source, population, middle_year order by age), alive)) / 2
            as alive_at_birthday
    from life_tables
),

daughters as (
    select
        source, population, year, age, mid_age,
        year + cast(floor(year_span / 2) as integer) as middle_year,
        rate * coalesce(share_at_age, share_of_girls, 1 / (1 + boys_per_girl)) as rate,
        share_of_girls is null as is_sex_ratio_assumed
    from age_specific_rates
    left join girls_by_age using (source, population, year, age)
    left join summary.sex_ratios using (source, population, year)
    cross join store.settings
    where is_year_complete and not is_projected and rate is not null
),

sums as (
    select
        source, population, year, is_sex_ratio_assumed,
        sum(rate) as grr,
        sum(rate) filter (where alive is not null) as within_life_table,
        sum(rate * case when mid_age = age then alive_at_birthday else alive end) as surviving
    from daughters
    left join survivors using (source, population, middle_year, age)
    group by source, population, year, is_sex_ratio_assumed
)

select
    source, population, year, is_sex_ratio_assumed, grr,
    -- A life table of ages 15 to 49 will do: the few other births take the same mean survival.
    case when within_life_table >= 0.99 * grr then coalesce(surviving * grr / nullif(within_life_table, 0), 0) end as nrr
from sums
