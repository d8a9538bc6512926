-- Which loaded figures stand for a population in each year, and in what role they enter a sum. A stock
-- is the start of one year and the end of another. Rates have no role, since they cannot be summed,
-- and nor has a year that is held back. One row per population, measure, year and role.
with roles as (
    select *
    from (
        values
        ('births', 'births', 'births', 0),
        ('rate', 'births', null, 0),
        ('conditional_rate', 'births', null, 0),
        ('monthly_births', 'monthly_births', 'monthly_births', 0),
        ('female_births', 'female_births', 'female_births', 0),
        ('parity_exposure', 'parity_exposure', 'parity_exposure', 0),
        ('exposure', 'exposure', 'mean', 0),
        ('women_midyear', 'exposure', 'mean', 0),
        ('women_jan1', 'exposure', 'start', 0),
        ('women_jan1', 'exposure', 'end', -1),
        ('women_dec31', 'exposure', 'end', 0),
        ('women_dec31', 'exposure', 'start', 1),
        ('total_population', 'total_population', 'mean', 0),
        ('total_population_jan1', 'total_population', 'start', 0),
        ('total_population_jan1', 'total_population', 'end', -1),
        ('total_population_dec31', 'total_population', 'end', 0),
        ('total_population_dec31', 'total_population', 'start', 1)
    ) as roles (measure, kind, role, year_step)
),

loaded as (
    select
        source, population, measure, coalesce(year, cohort + age) as fact_year,
        case
            when bool_or(not is_by_order) then 'own table'
            when bool_or(order_kind = 'all') then 'table by order'
            when bool_or(order_kind = 'open') then 'orders'
        end as all_orders_from
    from store.lexis_fact
    where value is not null and (age_kind <> 'total' or measure = 'female_births' or measure like 'total%')
    group by all
    union all
    select distinct source, population, 'monthly_births' as measure, year as fact_year, null as all_orders_from
    from monthly_fact
    where value is not null
),

arrivals as (
    select source, population, measure, year as fact_year, max(recency) as recency
    from store.recency
    group by source, population, measure, year
),

-- The newest kind of count stands for the year. Among equals, the year's own mean comes before stocks.
ranked as (
    select
        source, population, kind, fact_year + year_step as year, role, measure, fact_year, all_orders_from,
        row_number() over (
            partition by source, population, kind, fact_year + year_step, role
            order by recency desc nulls last, abs(year_step), measure
        ) as choice,
        max(case when role = 'mean' then coalesce(recency, 0) end) over kinds as of_mean,
        max(case when role = 'start' then coalesce(recency, 0) end) over kinds as of_start,
        max(case when role = 'end' then coalesce(recency, 0) end) over kinds as of_end
    from loaded
    inner join roles using (measure)
    left join arrivals using (source, population, measure, fact_year)
    window kinds as (partition by source, population, kind, fact_year + year_step)
)

select
    source, population, kind, year, measure, fact_year, all_orders_from,
    case when is_held_back is null then role end as role
from ranked
left join (select source, population, year as fact_year, is_held_back from parts.held_years) as held
    using (source, population, fact_year)
where choice = 1 and (of_mean is null or (role = 'mean') = (of_mean >= least(coalesce(of_start, 0), coalesce(of_end, 0))))
