-- The rates of the years ahead in every scenario, for the series that go by their own past.
-- key: source, population, scenario, year, age
with cells as (
    select source, population, tempo_adjustment, unnest(solution.rates) as cell from forecast.solutions
),

paths as (
    select path from (select unnest(scenarios) as path from store.settings) as listed where path.name is not null
),

on_paths as materialized (
    select
        source, population, path.name as scenario,
        unnest(scenario_rates(
            years, ages, rates, age_offset, chance, later_years, later_tfrs, later_variances,
            path.tfr_years, path.tfrs, path.mac_years, path.macs
        )) as cell
    from forecast.starts
    left join (select source, population, parent from forecast.followers) as followers using (source, population)
    cross join paths
    -- A part leaves its parent only for a path that names it.
    where coalesce(path.source = source, true) and coalesce(path.population = population, parent is null)
)

select source, population, 'forecast' as scenario, cell.year as year, cell.age as age, cell.forecast as rate
from cells
union all
select source, population, 'frozen', cell.year, cell.age, cell.frozen from cells
union all
select source, population, 'postponement_ends', cell.year, cell.age, cell.postponement_ends
from cells
where tempo_adjustment is not null
union all
select source, population, scenario, cell.year, cell.age, cell.rate from on_paths
