-- Each year's change in a parent's TFR, split into what each part's share of the women and its rates
-- contributed (Kitagawa 1955). Summed over parts and years, the two give the parent's change exactly.
-- A year has rows if all parts have births and women in it and in the year before, and come within
-- 2 % of the TFR of a parent that was loaded.
-- key: source, parent, population, year
-- scope: source
-- requires: population_parts
with changes as (
    select
        source, parent, population, year + is_earlier * year_span as year,
        sum((1 - 2 * is_earlier) * summed * scale) as change,
        count(*) = 2 as stays
    from areas.contributions
    cross join (values (0), (1)) as sides (is_earlier)
    group by source, parent, population, year + is_earlier * year_span
),

rates as (
    select
        source, population, year, age, rate, exposure,
        lag(rate) over years as rate_before,
        lag(exposure) over years as exposure_before
    from age_specific_rates
    window years as (partition by source, population, age order by year)
    qualify lag(year + year_span) over years = year
),

of_rates as (
    select
        source, parent, population, year, true as stays,
        sum((rate * scale - rate_before * scale_before) * (exposure / women + exposure_before / women_before) / 2)
            as from_rates
    from rates
    inner join areas.memberships using (source, population, year)
    inner join areas.steps using (source, parent, year, age)
    group by source, parent, population, year
)

select
    source,
    parent,
    population,
    year,
    -- Σ over ages of the change in the part's share of the women, times its mean rate. Where it has
    -- women in only one of the two years, all that it adds or takes is mix.
    change - coalesce(from_rates, 0) as from_mix,
    -- Σ over ages of the change in the part's rate, times its mean share of the women.
    coalesce(from_rates, 0) as from_rates
from changes
semi join areas.steps using (source, parent, year)
left join of_rates using (source, parent, population, year, stays)
