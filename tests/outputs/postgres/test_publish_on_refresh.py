"""The `[publish]` target of tempo.toml."""

import json
import os
import re

import pytest

import tempo_sql
from tests.helpers import rows, run, run_process, write_rates
from tests.postgres import PASSWORD

TFR = "select round(max(tfr)::numeric, 6) from {}.period_indicators"


def set_target(warehouse, lines):
    config = warehouse / "tempo.toml"
    config.write_text(config.read_text().partition("[publish]")[0] + f"[publish]\n{lines}\n")


def test_each_refresh_publishes_and_a_failed_publish_is_tried_again(
    database, postgres, file, warehouse
):
    set_target(warehouse, f'url = "{database.url}"')
    assert "not yet published" in run("status").output
    assert "Published" in run("refresh").output
    assert database.run(TFR.format("public")) == [(2,)]
    assert run("status", "--check").exit_code == 0

    write_rates(file, 1.9375)
    postgres.run(f"alter database {database.name} allow_connections false")
    for _ in range(2):
        result = run("refresh", "--json")
        assert result.exit_code == 3
        assert "not currently accepting" in json.loads(result.stdout)["failures"]["publish"]
    status = run("status", "--check")
    assert (status.exit_code, "The last publish failed" in status.output) == (1, True)

    postgres.run(f"alter database {database.name} allow_connections true")
    assert tempo_sql.refresh().outcome == "done"
    assert database.run(TFR.format("public")) == [(1.9375,)]
    assert run("status", "--check").exit_code == 0
    assert rows("select command, outcome from refresh_runs where run_id > 1 order by run_id") == [
        ("publish", "done"),
        ("refresh", "done"),
        ("publish", "failed"),
        ("publish", "failed"),
        ("publish", "done"),
    ]


def test_with_nothing_to_do_a_refresh_imports_nothing_heavy(database, file, warehouse):
    set_target(warehouse, f'url = "{database.url}"')
    assert run("publish").exit_code == 0
    result = run_process("refresh", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert result.stdout == "Nothing changed.\n"
    imported = set(re.findall(r"\| +(\w+)$", result.stderr, re.MULTILINE))
    assert imported & {"duckdb", "psycopg", "pyarrow", "numpy", "sqlglot"} == {"duckdb", "psycopg"}


def test_a_new_target_or_a_load_by_hand_is_published_by_the_next_refresh(database, file, warehouse):
    for schema in ("first", "second"):
        set_target(warehouse, f'url = "{database.url}"\nschema = "{schema}"')
        tempo_sql.refresh()
        assert database.run(TFR.format(schema)) == [(2,)]
    tempo_sql.load(write_rates(file, 1), accept=True)
    assert run("status", "--check").exit_code == 1
    tempo_sql.refresh()
    assert database.run(TFR.format("second")) == [(1,)]


def test_a_password_in_tempo_toml_is_refused_and_goes_no_further(database, file, warehouse):
    set_target(warehouse, f'url = "{database.url.replace("@", f":{PASSWORD}@")}"')
    results = [run("refresh", "--json"), run("publish", "--json"), run("status", "--json")]
    assert [result.exit_code for result in results] == [3, 1, 0]
    for result in results:
        assert "holds a password" in result.output
        assert PASSWORD not in result.output
    assert PASSWORD not in str(rows("from refresh_runs"))


@pytest.mark.parametrize(
    ("lines", "message"),
    [("", "Publish to where?"), ('schema = "x"', "url is missing"), ('uri = "x"', "mean 'url'")],
)
def test_a_target_that_is_missing_or_mistyped_is_named(warehouse, lines, message):
    warehouse.mkdir()
    (warehouse / "tempo.toml").write_text(f"[publish]\n{lines}\n")
    assert message in run("publish").stderr
