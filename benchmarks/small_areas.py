"""How well area_estimates recovers small areas' fertility: python -m benchmarks.small_areas [DRAWS]

Real areas are thinned: each gets so many births a year, drawn at its real rates. Their full data are
the truth. docs/evidence.md says which of the cases had a part in choosing the method.
"""

import sys
import tempfile
from typing import NamedTuple

import duckdb
import numpy as np
import pyarrow as pa

import tempo_sql
from benchmarks.processes import DATA
from tempo_sql.simulation.districts import District, simulate_districts

LARGEST_RMSE = {50: 0.10, 200: 0.06, 1000: 0.04}  # of the Swedish counties, by births a year
COVERAGE = (0.88, 0.98)

_SCORES = """
with figures as (
    select
        cast(split_part(parent, '/', 1) as integer) as size, population, area, year,
        own.tfr as own, own.mac as own_mac, parents.tfr as parents,
        pooled.tfr as pooled, pooled.tfr_se, pooled.mac as pooled_mac
    from (select *, split_part(population, '/', 3) as area from area_estimates) as pooled
    inner join period_indicators as own using (population, year)
    inner join (select population as parent, year, tfr from period_indicators) as parents using (parent, year)
),
five_years as (
    select population, year, sum(rate) as together
    from (
        select population, year, sum(births) over years / sum(exposure) over years as rate
        from age_specific_rates
        window years as (partition by population, age order by year range between 2 preceding and 2 following)
    )
    group by population, year
)
select
    size,
    sqrt(avg(pow(own - tfr, 2))), sqrt(avg(pow(together - tfr, 2))), sqrt(avg(pow(parents - tfr, 2))),
    sqrt(avg(pow(pooled - tfr, 2))), avg((abs(pooled - tfr) <= 1.96 * tfr_se)::double),
    sqrt(avg(pow(own_mac - mac, 2))), sqrt(avg(pow(pooled_mac - mac, 2)))
from figures
inner join five_years using (population, year)
inner join truths using (area, year)
where area like ?
group by size
order by size
"""


class Score(NamedTuple):
    """Root mean square errors, of the TFR unless it says otherwise."""

    own_rates: float
    five_years: float
    parent: float
    pooled: float
    coverage: float  # by ±1.96 standard errors
    own_mean_age: float
    pooled_mean_age: float


def swedish_counties() -> pa.Table:
    """The true rates of the counties with 2,000 or more births a year."""
    counties = DATA / "groups" / "swedish_counties.csv"
    return _rates(tempo_sql.compute(counties, age_definition="reached"), "avg(births) >= 2000")


def korean_provinces() -> pa.Table:
    with tempfile.TemporaryDirectory() as folder:
        for file, more in (
            ("births", {"measure": "births"}),
            ("population", {"stock_date": "dec31"}),
        ):
            path = DATA / "national" / "korea" / f"{file}.csv.gz"
            tempo_sql.load(path, source="kosis", dash="zero", warehouse=folder, **more)
        with tempo_sql.connect(folder) as connection:
            return _rates(connection, "avg(births) < 200000")


def simulated_areas() -> pa.Table:
    """Twenty areas, of which one has twice the others' level, and one loses 30 % from one year on."""
    districts = {f"ordinary {number}": District(1000) for number in range(18)}
    districts |= {"twice": District(1000, level=2), "sudden": District(1000, change=(2010, 0.7))}
    table = simulate_districts(districts, range(1995, 2025), seed=1)
    return table.rename_columns({"true_rate": "rate"})


def scores(rates: pa.Table, draws: int, areas: tuple[str, ...] = ("%",)) -> list[dict[int, Score]]:
    """For each pattern of `areas`, the scores by births a year."""
    connection = tempo_sql.compute(_thinned(rates, draws), accept=True)
    connection.register("true_rates", rates)
    connection.execute(
        """create temp table truths as
        select population as area, year, sum(rate) as tfr, sum(rate * (age + 0.5)) / sum(rate) as mac
        from true_rates group by all"""
    )
    return [
        {size: Score(*score) for size, *score in connection.execute(_SCORES, [area]).fetchall()}
        for area in areas
    ]


def _rates(connection: duckdb.DuckDBPyConnection, having: str) -> pa.Table:
    return connection.sql(
        f"""select population, year, age, rate, exposure from age_specific_rates
        where is_year_complete and rate is not null and population in (
            select population from period_indicators where tfr is not null group by all having {having}
        )
        order by all"""
    ).to_arrow_table()


def _thinned(rates: pa.Table, draws: int) -> pa.Table:
    """Every size and draw is a parent of its own, so that one load serves them all."""
    names, area = np.unique(rates["population"].to_numpy(), return_inverse=True)
    year, rate, women = (rates[name].to_numpy() for name in ("year", "rate", "exposure"))
    year_counts = np.array([len(set(year[area == number])) for number in range(len(names))])
    yearly_births = (np.bincount(area, rate * women) / year_counts)[area]
    random, tables = np.random.default_rng(0), []
    for size in LARGEST_RMSE:
        exposure = women * size / yearly_births
        for draw in range(draws):
            parent = f"{size}/{draw}"
            columns = {
                "population": [f"{parent}/{name}" for name in names[area]],
                "parent": [parent] * len(area),
                "year": year,
                "age": rates["age"],
                "births": random.poisson(rate * exposure),
                "exposure": exposure,
            }
            tables.append(pa.table(columns))
    return pa.concat_tables(tables)


def _print(title: str, by_size: dict[int, Score]) -> None:
    print(f"\n| {title} | {' | '.join(map(str, by_size))} |\n| --- |{' ---: |' * len(by_size)}")
    for name, values in zip(Score._fields, zip(*by_size.values(), strict=True), strict=True):
        print(f"| {name.replace('_', ' ')} | {' | '.join(f'{value:.3f}' for value in values)} |")


def main(draws: int = 3) -> None:
    (sweden,) = scores(swedish_counties(), draws)
    _print("Swedish counties", sweden)
    _print("Korea's provinces", *scores(korean_provinces(), draws))
    areas = ("%", "twice", "sudden")
    for area, by_size in zip(areas, scores(simulated_areas(), draws, areas), strict=True):
        _print(f"simulated: {area.replace('%', 'all areas')}", by_size)
    is_met = sweden[200].pooled < sweden[200].own_rates / 2 and all(
        score.pooled <= LARGEST_RMSE[size] and COVERAGE[0] <= score.coverage <= COVERAGE[1]
        for size, score in sweden.items()
    )
    sys.exit(0 if is_met else "A target is missed.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
