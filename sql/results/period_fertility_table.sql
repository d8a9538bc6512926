-- The period fertility table, by HFD's method: one woman who starts childless and lives through a
-- year's conditional rates.
-- key: source, population, year, birth_order, age
-- requires: parity.facts
with years as (
    select source, population, year, max(birth_order) as open_order
    from parity.conditional_rates
    group by source, population, year
),

solved as materialized (
    select
        source, population, open_order,
        unnest(fertility_table(list(year), list(age), list(birth_order), list(rate))) as cell
    from parity.conditional_rates
    inner join years using (source, population, year)
    group by source, population, open_order
)

select
    source,
    population,
    cell.year as year,
    cell.birth_order as birth_order,
    cell.age as age,
    cell.birth_order = open_order as is_open_order,
    -- m: births of this order per woman-year lived one child short of it.
    cell.conditional_rate as conditional_rate,
    -- q: the chance of such a birth within the year of age.
    cell.probability as probability,
    -- l: the share of women one child short of this order on reaching the age.
    cell.women as women,
    -- L: the woman-years that they live within the age.
    cell.woman_years as woman_years,
    -- b: table births per woman, which sum to patfr.
    cell.births as births
from solved
