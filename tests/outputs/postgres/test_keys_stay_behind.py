"""A key in a URL reaches nothing that is shown or sent on, from load to report."""

import tempo_sql
from tests.helpers import rows, run
from tests.outputs.report.reader import embedded_data
from tests.sources.servers import RATES, Server

KEYS = ["written-Zq7", "variable-Zq7", "header-Zq7"]
# The dash earns a remark, which names its file in `findings`.
TABLE = RATES.replace(b"Age,2020\n", b"Age,2020\n14,-\n")


def test_no_key_is_printed_stored_published_or_exported(database, warehouse, tmp_path, monkeypatch):
    monkeypatch.setenv("KEY", KEYS[1])
    with Server(lambda _: (200, TABLE, {})) as server:
        url = f"{server.url}/path-Zq7/rates.csv?appId={KEYS[0]}&token=${{KEY}}"
        flags = ["--source", "office", "--population", "XX", "--header", f"X-Key: {KEYS[2]}"]
        results = [run("load", url, *flags, *extra) for extra in (["--dry-run"], ["--json"], [])]
        for reply in [
            (403, " ".join([*KEYS, "path-Zq7"]).encode(), {}),
            (200, b"<html>Down</html>", {}),
        ]:
            server.script = [reply]
            results.append(run("refresh"))
    results += [
        run("status", "--json"),
        run("publish", database.url),
        run("export", tmp_path / "out", "--format", "csv"),
        run("report", "--output", tmp_path / "out" / "report.html"),
    ]
    assert [result.exit_code for result in results] == [0, 0, 0, 1, 1, 0, 0, 0, 0]
    assert server.requests[0].query == {"appId": KEYS[0], "token": KEYS[1]}
    assert "rates.csv?appId=***&token=${KEY}" in str(rows("from refresh_runs"))
    assert "rates.csv?appId=***" in str(rows("from findings"))

    with tempo_sql.connect() as connection:
        tables = connection.sql("select schema_name, table_name from duckdb_tables()").fetchall()
        stored = [connection.sql(f"from {schema}.{name}").fetchall() for schema, name in tables]
    published = database.run("select tablename from pg_tables where schemaname = 'public'")
    files = [file for file in tmp_path.rglob("*") if file.is_file() and file.name != "tempo.toml"]
    places = {
        "terminal": [result.output for result in results],
        "database": stored,
        "report": embedded_data(tmp_path / "out" / "report.html"),
        "PostgreSQL": [database.run(f"select * from {name}") for (name,) in published],
    }
    assert [place for place, content in places.items() if "Zq7" in str(content)] == []
    assert [file for file in files if b"Zq7" in bytes(file) + file.read_bytes()] == []
    assert KEYS[1] not in (warehouse / "tempo.toml").read_text()
