-- The rates and women of the parts that follow a parent: those of the ancestor that goes by its own past,
-- re-timed and scaled. The smallest parts of a whole are then brought to its women and its births at each
-- age, and the parts between are their sums.
-- key: source, population, scenario, year, age
-- requires: forecast.followers
with roots as (
    select source, population, scenario, year, age, rate, women
    from forecast.own_rates
    left join women_projections using (source, population, year, age)
    semi join (select source, parent as population from forecast.followers) as parents using (source, population)
),

tilted as (
    select
        source, lineage.population, scenario, year, age, whole, level, rate,
        rate * exp(timing * (age - 30)) as tilted
    from forecast.lineage
    inner join (select source, population as ancestor, scenario, year, age, rate from roots) as ancestors
        using (source, ancestor, year)
),

sums as (
    select source, population, scenario, year, sum(rate) / nullif(sum(tilted), 0) as scale
    from tilted
    group by source, population, scenario, year
),

filled as (
    select distinct source, parent as population, true as is_filled from forecast.followers where fills_parent
),

alone as (
    select
        source, population, scenario, year, age, whole, women,
        tilted * level * coalesce(scale, 0) as rate,
        count_year = year as is_loaded,
        coalesce(is_filled, false) as is_filled
    from tilted
    inner join sums using (source, population, scenario, year)
    left join women_projections using (source, population, year, age)
    left join filled using (source, population)
),

wholes as (
    select source, population as whole, scenario, year, age, women as whole_women, rate * women as whole_births
    from (
        select source, population, scenario, year, age, rate, women from roots
        union all
        select source, population, scenario, year, age, rate, women from alone where is_filled
    ) as candidates
),

totals as (
    select
        source, whole, scenario, year, age,
        sum(case when is_loaded then women else 0 end) as loaded_women,
        sum(case when is_loaded then 0 else women end) as aged_women,
        sum(case when is_loaded then rate * women else 0 end) as loaded_births,
        sum(case when is_loaded then 0 else rate * women end) as aged_births
    from alone
    where not is_filled
    group by source, whole, scenario, year, age
    having count(women) = count(*)
),

-- Women that were loaded stay as they are.
factors as (
    select
        source, whole, scenario, year, age, of_women,
        whole_births / nullif(loaded_births + aged_births * coalesce(of_women, 1), 0) as of_rates
    from (
        select *, nullif(greatest(whole_women - loaded_women, 0), 0) / nullif(aged_women, 0) as of_women
        from totals
        inner join wholes using (source, whole, scenario, year, age)
    ) as compared
),

smallest as (
    select
        source, population, scenario, year, age,
        rate * coalesce(of_rates, 1) as rate,
        women * coalesce(case when not is_loaded then of_women end, 1) as women
    from alone
    left join factors using (source, whole, scenario, year, age)
    where not is_filled
),

between_them as (
    select
        source, ancestor as population, scenario, year, age,
        sum(rate * women) / nullif(sum(women), 0) as summed_rate,
        sum(women) as summed_women
    from smallest
    inner join (
        select source, population, ancestor, year
        from forecast.lineage
        semi join (select source, population as ancestor from forecast.followers) as followers using (source, ancestor)
        where whole = ancestor
    ) as under using (source, population, year)
    group by source, ancestor, scenario, year, age
    having count(women) = count(*)
)

select source, population, scenario, year, age, rate, women from smallest
union all
select source, population, scenario, year, age, coalesce(summed_rate, rate), coalesce(summed_women, women)
from alone
left join between_them using (source, population, scenario, year, age)
where is_filled
