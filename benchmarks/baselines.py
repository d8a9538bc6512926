"""The least work that each command's job takes: python -m benchmarks.baselines NAME ARGUMENT...

None of these imports tempo_sql, checks anything or writes a file atomically.
"""

import os
import shutil
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

import duckdb


def store(*files: str) -> None:
    """Parses CSV files into tables."""
    for number, file in enumerate(files):
        duckdb.execute(f"create table t{number} as from read_csv('{file}')")


def query(warehouse: str, sql: str, kind: str = "csv") -> None:
    _opened(warehouse).execute(f"copy ({sql}) to '{os.devnull}' (format {kind})")


def export(warehouse: str, folder: str, kind: str, *tables: str) -> None:
    """Copies each table to a file. For a workbook, which is zipped text, it zips the CSV files."""
    connection, plain = _opened(warehouse), kind.replace("xlsx", "csv")
    Path(folder).mkdir()
    for table in tables:
        connection.execute(f"copy {table} to '{folder}/{table}.{plain}'")
    if kind == "xlsx":
        with zipfile.ZipFile(f"{folder}/all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for table in tables:
                archive.write(f"{folder}/{table}.csv")


def report(warehouse: str, folder: str) -> None:
    """Writes plotly.js, and the indicators and rates as JSON."""
    export(warehouse, folder, "json", "period_indicators", "age_specific_rates")
    shutil.copy(Path(find_spec("plotly").origin).parent / "package_data" / "plotly.min.js", folder)


def publish(warehouse: str, url: str, schema: str, *tables: str) -> None:
    """Copies each table into a new one that has no key and no index."""
    import psycopg

    connection, file = _opened(warehouse), Path(warehouse, "rows.csv")
    with psycopg.connect(url) as session:
        session.execute(f"create schema {schema}")
        for table in tables:
            rows = connection.table(table)
            columns = ", ".join(
                f'"{name}" {"float8" if kind == "DOUBLE" else "int8" if "INT" in kind else "text"}'
                for name, kind in zip(rows.columns, map(str, rows.types), strict=True)
            )
            session.execute(f"create table {schema}.{table} ({columns})")
            rows.write_csv(str(file), header=False)
            with session.cursor().copy(f"copy {schema}.{table} from stdin (format csv)") as copy:
                copy.write(file.read_bytes())


def backtest(warehouse: str) -> None:
    """Scores one forecast from every year and for every horizon: that the rates stay as they are."""
    query(
        warehouse,
        """select later.year - known.year, avg(abs(later.rate - known.rate))
        from age_specific_rates as known
        inner join age_specific_rates as later using (source, population, age)
        where later.year > known.year
        group by all""",
    )


def plot(warehouse: str, *populations: str) -> None:
    from plotly.graph_objects import Figure, Scatter

    lines = _opened(warehouse).execute(
        f"""select list(year order by year), list(tfr order by year) from period_indicators
        where population in {populations} group by population"""
    )
    Figure([Scatter(x=years, y=tfrs) for years, tfrs in lines.fetchall()])


def _opened(warehouse: str) -> duckdb.DuckDBPyConnection:
    return duckdb.connect(f"{warehouse}/tempo.duckdb", read_only=True)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
