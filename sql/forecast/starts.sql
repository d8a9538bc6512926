-- What a series' forecast starts from: its last ten years' rates, if they are unbroken, and any later
-- TFRs that were estimated from births by month.
-- key: source, population
-- build only
with years as (
    select
        source, population, year, tfr, tfr_se, tfr_dagger_nowcast, flags,
        max(year) over (partition by source, population) as last_year
    from period_indicators
    where tfr is not null and year_span = 1 and not is_projected
),

decades as (
    select
        source, population, last_year,
        coalesce(avg(tfr_se * tfr_se) / nullif(avg(tfr) * avg(tfr), 0), 0) as chance,
        max(tfr_dagger_nowcast / nullif(tfr, 0)) filter (where year = last_year) as tempo_adjustment,
        bool_or(flags like '%break%') as has_break,
        bool_or(flags like '%provisional%' and year = last_year) as is_provisional
    from years
    where year > last_year - 10
    group by source, population, last_year
    having count(*) = 10
),

surfaces as (
    select
        source, population,
        list(year) as years, list(age) as ages, list(rate) as rates,
        max(mid_age - age) as age_offset
    from age_specific_rates
    inner join decades using (source, population)
    where year between last_year - 9 and last_year and rate is not null
    group by source, population
    having min(mid_age - age) = max(mid_age - age)
),

estimates as (
    select
        source, population,
        list(year) as later_years,
        list(tfr) as later_tfrs,
        list(pow(ln(tfr_upper / tfr_lower) / (2 * $Z_80), 2)) as later_variances,
        max(year) as last_estimate
    from tfr_estimates
    where tfr_lower > 0 and coalesce(flags, '') not like '%implausible%'
    group by source, population
)

select
    source, population, last_year, years, ages, rates, age_offset, chance, tempo_adjustment,
    has_break, is_provisional,
    coalesce(last_estimate, last_year) as base_year,
    coalesce(later_years, cast([] as integer[])) as later_years,
    coalesce(later_tfrs, cast([] as double[])) as later_tfrs,
    coalesce(later_variances, cast([] as double[])) as later_variances
from decades
inner join surfaces using (source, population)
left join estimates using (source, population)
