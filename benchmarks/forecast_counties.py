"""The Swedish counties' births, as they would have been forecast: python -m benchmarks.forecast_counties

It uses the shipped weights, which have seen Sweden as a whole. The counties' births had no say in the method.
"""

import duckdb
import pyarrow as pa

import tempo_sql
from benchmarks.backtest import print_table
from benchmarks.processes import DATA

ORIGINS = range(1980, 2015, 2)

_FORECASTS = """
select population, scenario, year, year - base_year as horizon, births, births_lower, births_upper
from period_forecasts
where population <> 'Sweden' and scenario in ('forecast', 'frozen')
"""
_SCORES = """
select
    horizon, method, scenario, count(*) as cases,
    100 * avg(abs(births / true_births - 1)) as percent_error,
    100 * avg((true_births between births_lower and births_upper)::int) as coverage
from tried
inner join (select population, year, sum(births) as true_births from counties group by all)
    using (population, year)
where horizon in (1, 5, 10)
group by all
order by all
"""


def main() -> None:
    connection = duckdb.connect()
    connection.read_csv(str(DATA / "groups" / "swedish_counties.csv")).create("counties")
    tried = []
    for year in ORIGINS:
        known = connection.sql(f"from counties where year <= {year}").to_arrow_table()
        for method, parent in (("as parts", "Sweden"), ("each alone", None)):
            result = tempo_sql.compute(known, age_definition="reached", parent=parent)
            forecasts = tempo_sql.query(_FORECASTS, warehouse=result)
            tried.append(
                connection.from_arrow(forecasts)
                .project(f"*, '{method}' as method")
                .to_arrow_table()
            )
    connection.from_arrow(pa.concat_tables(tried)).create("tried")
    print_table("Births of the 21 counties", connection.sql(_SCORES))


if __name__ == "__main__":
    main()
