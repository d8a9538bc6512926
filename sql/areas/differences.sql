-- How far each part's own TFR and mean age lie from its parent's, with one over their sampling variances.
-- key: source, parent, population, year
-- requires: population_parts
with cells as (
    select
        source, parent, population, year, parent_rate, rate, exposure,
        rates.mid_age - 30 as own_age,
        parent_rates.mid_age - 30 as age_of_parent,
        -- Ages count alike, as in the TFR, except that a handful of women count for less.
        coalesce(exposure / (exposure + 5), 1) as weight
    from age_specific_rates as rates
    inner join areas.memberships using (source, population, year, year_span)
    inner join areas.parent_rates using (source, parent, year, year_span, age)
    where rate is not null and not is_projected
    -- An age without women has no rate, and leaves the year whole.
        and (is_year_complete or exposure is not null)
),

sums as (
    select
        source, parent, population, year,
        sum(weight * rate) as own,
        sum(weight * parent_rate) as expected,
        sum(weight * rate * own_age) / nullif(sum(weight * rate), 0) as own_mean,
        sum(weight * parent_rate * age_of_parent) / nullif(sum(weight * parent_rate), 0) as mean,
        sum(weight * weight * parent_rate / exposure) as v0,
        sum(weight * weight * parent_rate / exposure * age_of_parent) as v1,
        sum(weight * weight * parent_rate / exposure * age_of_parent * age_of_parent) as v2,
        sum(rate * exposure) as births,
        sum(parent_rate * exposure) as expected_births
    from cells
    group by source, parent, population, year
    having sum(weight * parent_rate) > 0
),

-- Both chance and true changes go with the part's usual level. Ten births at the parent's rates steady it.
levels as (
    select *, coalesce((sum(births) over part + 10) / (sum(expected_births) over part + 10), 1) as usual_level
    from sums
    window part as (partition by source, parent, population)
)

-- The level is a logarithm, made linear about the usual level so that a year without births has one.
-- Printed rates with no women are taken as exact.
select
    source, parent, population, year,
    dense_rank() over (partition by source, parent order by population) as area,
    v0 is not null as has_counts,
    usual_level,
    ln(usual_level) + own / expected * observed_tfr / parent_tfr / usual_level - 1 as level_gap,
    coalesce(expected * expected * usual_level / nullif(v0, 0), 1e12) as level_precision,
    coalesce(own_mean - mean + observed_mac - parent_mac, 0) as age_gap,
    case
        when own = 0 then 0
        else coalesce(own * expected / nullif(abs(v2 - 2 * mean * v1 + mean * mean * v0), 0), 1e10)
    end as age_precision
from levels
inner join areas.parents using (source, parent, year)
