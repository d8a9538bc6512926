-- How each follower stands to each of its ancestors in the years ahead. Its whole is the highest of them,
-- up to this one, that is filled all the way down by its parts; or else itself.
-- key: source, population, ancestor, year
-- requires: forecast.followers
with recursive steps as (
    select
        source, population, parent, year, timing, age_variance, variance, fills_parent,
        pow(relative_level, pow(persistence, year - pooled_year)) as level,
        yearly_variance * (year - pooled_year) as drift
    from (
        select *, unnest(generate_series(pooled_year + 1, pooled_year + 30)) as year from forecast.followers
    ) as years
),

lineage as (
    select
        source, population, parent as ancestor, year, level, timing, age_variance,
        variance + drift as variance,
        case when fills_parent then parent else population end as whole
    from steps
    union all
    select
        lineage.source, lineage.population, steps.parent, lineage.year,
        lineage.level * steps.level,
        -- The same timing moves the mean age of a wider schedule further.
        lineage.timing * coalesce(lineage.age_variance / steps.age_variance, 1) + steps.timing,
        steps.age_variance,
        lineage.variance + steps.variance + steps.drift,
        case when fills_parent and whole = ancestor then steps.parent else whole end
    from lineage
    inner join steps
        on steps.source = lineage.source and steps.population = lineage.ancestor and steps.year = lineage.year
)

select source, population, ancestor, cast(year as integer) as year, level, timing, variance, whole from lineage
