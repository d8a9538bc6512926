"""The runner, on a plan of a few invented models."""

import pytest

from tempo_sql.database.connection import CATALOG, open_database
from tempo_sql.models.model import SERIES, SOURCE
from tempo_sql.models.parsing import parse_model
from tempo_sql.models.plan import Plan
from tempo_sql.progress import quietly
from tempo_sql.store import derived

MODELS = {
    "main.doubled": "select source, population, 2 * year as year from counts",
    "main.added": """-- scope: source
        select source, population, sum(year) over (partition by source) as year from doubled""",
}


@pytest.fixture
def connection():
    with open_database() as connection:
        yield connection.execute(
            f"""attach ':memory:' as {CATALOG}; use {CATALOG};
            create table counts (source varchar, population varchar, year integer);
            create table doubled as from counts;
            create table added as from counts;
            insert into counts values ('a', 'x', 1), ('a', 'y', 2), ('b', 'x', 4);
            create schema store;
            create table store.series as from counts"""
        )


def test_a_model_over_a_source_reads_the_stored_results_of_all_its_series(connection):
    models = [
        parse_model(connection, name, name, f"-- A model.\n{sql}") for name, sql in MODELS.items()
    ]
    columns = {"source": "VARCHAR", "population": "VARCHAR", "year": "INTEGER"}
    plan = Plan(models, dict.fromkeys([*MODELS, "main.counts"], columns))

    def build(where):
        for scope in (SERIES, SOURCE):
            members = f"select distinct {', '.join(scope)}, 1 as size from counts where {where}"
            derived.rebuild(connection, plan, plan.stage(scope), members, quietly)
        return connection.execute("from added order by all").fetchall()

    assert build("true") == [("a", "x", 6), ("a", "y", 6), ("b", "x", 8)]
    connection.execute("update counts set year = 10")
    assert build("population = 'y'") == [("a", "x", 22), ("a", "y", 22), ("b", "x", 8)]
