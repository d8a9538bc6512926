-- Each year's change in a parent's TFR, split into what each part's share of the women and its rates
-- contributed (Kitagawa 1955). Summed over parts and years, the two give the parent's change exactly.
-- A year has rows if all parts have births and women in it and in the year before, and come within
-- 2 % of the TFR of a parent that was loaded.
-- key: source, parent, population, year
-- scope: source
-- requires: population_parts
with cells as (
    select
        source, parent, population, year, year_span, age, parent_tfr, exposure, rate,
        exposure / nullif(sum(exposure) over (partition by source, parent, year, age), 0) as share
    from age_specific_rates
    inner join areas.memberships using (source, population, year, year_span)
    semi join areas.parent_rates using (source, parent, year, age)
    where exposure is not null
),

part_counts as (
    select source, parent, year, count(*) as part_count from areas.memberships group by source, parent, year
),

-- A loaded parent may count births that no part has. They are shared in proportion.
whole_years as (
    select source, parent, year, year_span, coalesce(parent_tfr / nullif(sum(share * rate), 0), 1) as scale
    from cells
    inner join part_counts using (source, parent, year)
    group by source, parent, year, year_span, parent_tfr, part_count
    having count(distinct population) = part_count and abs(sum(share * rate) - parent_tfr) <= 2e-2 * parent_tfr
),

changes as (
    select source, parent, year
    from whole_years
    qualify lag(year + year_span) over (partition by source, parent order by year) = year
),

pairs as (
    select
        source, parent, population, year + is_earlier * year_span as year, age,
        coalesce(max(share) filter (where is_earlier = 1), 0) as share_before,
        coalesce(max(share) filter (where is_earlier = 0), 0) as share_after,
        max(rate * scale) filter (where is_earlier = 1) as rate_before,
        max(rate * scale) filter (where is_earlier = 0) as rate_after
    from cells
    inner join whole_years using (source, parent, year, year_span)
    cross join (values (0), (1)) as sides (is_earlier)
    group by source, parent, population, year + is_earlier * year_span, age
)

-- Where a part has women in only one of the two years, all that it adds or takes is mix.
select
    source,
    parent,
    population,
    year,
    -- Σ over ages of the change in the part's share of the women, times its mean rate. Its sum over
    -- the parts is the effect of the changing mix.
    coalesce(sum((share_after - share_before) * coalesce((rate_before + rate_after) / 2, rate_before, rate_after)), 0) as from_mix,
    -- Σ over ages of the change in the part's rate, times its mean share of the women.
    coalesce(sum((rate_after - rate_before) * (share_before + share_after) / 2), 0) as from_rates
from pairs
semi join changes using (source, parent, year)
group by source, parent, population, year
