-- The age by which a year's schedule has half of its TFR, with births spread evenly within each age.
-- key: source, population, year
with ages as (
    select
        source, population, year, mid_age, rate,
        sum(rate) over (partition by source, population, year order by age rows unbounded preceding)
            - sum(rate) over (partition by source, population, year) / 2 as past_half
    from age_specific_rates
    where is_year_complete and not is_projected and rate > 0
)

select
    source, population, year,
    min_by(mid_age + 5e-1 - past_half / rate, mid_age) as median_age,
    min_by(rate, mid_age) as rate_at_median
from ages
where past_half >= 0
group by source, population, year
