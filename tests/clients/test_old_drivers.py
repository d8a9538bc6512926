"""The file in the drivers that BI tools use, each installed in a side folder and run alone."""

import json
import subprocess
import sys

import pytest

import tempo_sql
from tests.helpers import rows, write_rates

# The first release of 1.x with a wheel for this Python.
OLDEST = {11: "1.0.0", 12: "1.0.0", 13: "1.1.1"}.get(sys.version_info.minor, "1.4.2")
DRIVERS = {
    "oldest": [f"duckdb=={OLDEST}"],
    "duckdb-sqlalchemy": ["duckdb-sqlalchemy", "duckdb<2"],
    "duckdb-engine": ["duckdb-engine", "sqlalchemy<2", "duckdb<2"],
}
TABLES = "select table_name from duckdb_tables() where schema_name = 'main' order by 1"
TFR = "select round(max(tfr), 6) from period_indicators"


@pytest.fixture(scope="session")
def command(pytestconfig):
    """Gives the command that runs a script with one driver's packages and no others."""

    def command_for(driver, script, warehouse):
        folder = pytestconfig.cache.mkdir(f"{driver}-{sys.implementation.cache_tag}")
        if not (folder / "installed").exists():
            pip = [sys.executable, "-m", "pip", "install", "--upgrade", "--only-binary", ":all:"]
            if subprocess.run(
                [*pip, "--no-compile", "--target", folder, *DRIVERS[driver]]
            ).returncode:
                pytest.skip(f"pip could not install {DRIVERS[driver]}")
            (folder / "installed").touch()
        opening = f"""import json, sys
sys.path.insert(0, {str(folder)!r})
file = {str(warehouse / "tempo.duckdb")!r}
"""
        return [sys.executable, "-I", "-S", "-c", opening + script]

    return command_for


@pytest.fixture
def client(command):
    """Runs such a script, and returns the JSON it prints."""
    return lambda *arguments: json.loads(
        subprocess.check_output(command(*arguments), timeout=600).splitlines()[-1]
    )


def test_the_oldest_duckdb_reads_every_table_view_and_macro(client, demo_warehouse):
    relations = """select schema_name || '.' || table_name from duckdb_tables()
        union all select schema_name || '.' || view_name from duckdb_views() where not internal"""
    readable = [
        *(name for (name,) in rows(relations, demo_warehouse)),
        "indicators_as_of('2999-01-01')",
        "indicators_after_run(1)",
    ]
    script = f"""import duckdb
db = duckdb.connect(file, read_only=True)
db.execute("set enable_progress_bar = false")
ask = lambda sql: db.execute(sql).fetchall()
counts = {{name: len(ask(f"from {{name}}")) for name in {readable!r}}}
print(json.dumps([duckdb.__version__, counts, ask("from indicators order by all")]))"""
    version, counts, indicators = client("oldest", script, demo_warehouse)
    assert version == OLDEST
    with tempo_sql.connect(demo_warehouse) as connection:
        assert counts == {name: len(connection.sql(f"from {name}")) for name in readable}
    assert list(map(tuple, indicators)) == rows("from indicators order by all", demo_warehouse)


@pytest.mark.parametrize("driver", ["duckdb-sqlalchemy", "duckdb-engine"])
def test_sqlalchemy_reflects_and_reads_every_table(client, demo_warehouse, driver):
    script = """import sqlalchemy
engine = sqlalchemy.create_engine(f"duckdb:///{file}", connect_args={"read_only": True})
shapes = {}
with engine.connect() as db:
    for name in sqlalchemy.inspect(db).get_table_names(schema="main"):
        table = sqlalchemy.Table(name, sqlalchemy.MetaData(), schema="main", autoload_with=db)
        shapes[name] = [len(db.execute(table.select().limit(500)).all()), len(table.columns)]
print(json.dumps(shapes))"""
    with tempo_sql.connect(demo_warehouse) as connection:
        names = [name for (name,) in connection.sql(TABLES).fetchall()]
        shapes = {name: list(connection.sql(f"from {name} limit 500").shape) for name in names}
    assert client(driver, script, demo_warehouse) == shapes


POOLED = """import sqlalchemy
engine = sqlalchemy.create_engine(f"duckdb:///{file}", connect_args={"read_only": True}, **%s)
def ask(sql):
    with engine.connect() as db:
        return db.execute(sqlalchemy.text(sql)).scalar()
reconnect = engine.dispose
"""
PLAIN = """import duckdb
db = duckdb.connect(file, read_only=True)
ask = lambda sql: db.execute(sql).fetchall()[0][0]
def reconnect():
    global db
    db.close()
    db = duckdb.connect(file, read_only=True)
"""


@pytest.mark.parametrize(
    ("driver", "opening", "seen"),
    [
        ("oldest", PLAIN, [2, 2, 1]),
        ("duckdb-sqlalchemy", POOLED % "{'poolclass': sqlalchemy.pool.QueuePool}", [2, 2, 1]),
        ("duckdb-engine", POOLED % "{'poolclass': sqlalchemy.pool.NullPool}", [2, 1, 1]),
    ],
    ids=["plain", "pooled", "unpooled"],
)
def test_a_client_sees_a_refresh_once_it_reconnects(
    command, file, warehouse, driver, opening, seen
):
    script = f"""{opening}
print(ask({TFR!r}), flush=True)
input()
print(ask({TFR!r}))
reconnect()
print(ask({TFR!r}))"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command(driver, script, warehouse), **pipes) as client:
        before = client.stdout.readline()
        write_rates(file, 1)
        assert tempo_sql.refresh(accept="hfd").outcome == "done"
        after, _ = client.communicate("\n", timeout=600)
    assert [*map(float, [before, *after.split()])] == seen
