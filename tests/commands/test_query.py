import json

import duckdb
import pytest
from click.testing import CliRunner

import tempo_sql
from tempo_sql.cli import cli
from tests.helpers import run

SQL = """select 'a,"b"' as text, 1 / 3 as third, null as nothing, 2.5 as exact"""


def test_formats(demo_warehouse):
    def output(kind):
        return run("--warehouse", demo_warehouse, "query", SQL, "--format", kind).output

    assert output("table").splitlines()[2].split() == ['a,"b"', "0.333333", "NULL", "2.5"]
    assert output("csv") == f'text,third,nothing,exact\n"a,""b""",{1 / 3},,2.5\n'
    assert json.loads(output("json")) == [
        {"text": 'a,"b"', "third": 1 / 3, "nothing": None, "exact": 2.5}
    ]


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("delete from lexis_fact", "read-only"),
        ("select 1; drop table findings", "read-only"),
        ("copy (select 1) to 'x.csv'", "read-only"),
        ("copy (pivot populations on source) to 'x.csv'", "read-only"),
        ("create temp table t as pivot populations on source", "read-only"),
        ("with x as (copy (select 1) to 'x.csv') select 1", "read-only"),
        ("explain analyze copy (select 1) to 'x.csv'", "read-only"),
        ("select $year", "needs a value for year"),
        ("select * from period_indicator", "Did you mean period_indicators"),
        ("select tfr_daggr from period_indicators", "Did you mean tfr_dagger"),
        ("select p.tfr_daggr from period_indicators as p", "Did you mean tfr_dagger"),
        ("select check from findings", "must be quoted"),
        ("selec 1", "syntax error"),
    ],
)
def test_errors_point_the_way(demo_warehouse, sql, message):
    result = run("query", sql, "--warehouse", demo_warehouse)
    assert result.exit_code == 1
    assert message in result.stderr


@pytest.mark.parametrize(
    "sql",
    [
        "show tables",
        "describe findings",
        "explain select 1",
        "explain analyze (select 1);",
        "explain (format json) select 1",
        "summarize populations",
        "from populations;",
    ],
)
def test_other_ways_of_reading(demo_warehouse, sql):
    assert tempo_sql.query(sql, warehouse=demo_warehouse).num_rows > 0


def test_a_connection_cannot_write(demo_warehouse):
    with (
        tempo_sql.connect(demo_warehouse) as connection,
        pytest.raises(duckdb.Error, match="read-only"),
    ):
        connection.execute("delete from period_indicators")


def test_the_functions_can_be_added_to_any_connection_twice(demo_warehouse):
    with duckdb.connect(demo_warehouse / "tempo.duckdb", read_only=True) as connection:
        tempo_sql.register(connection)
        tempo_sql.register(connection)
        assert connection.sql("select schoen_m([20, 30], [1, 3], 0)").fetchall() == [(27.5,)]


def test_reading_where_there_is_no_warehouse_warns_and_creates_nothing(warehouse):
    sql = "select count(*) as n, schoen_m([20, 30], [1, 3], 0) as m from period_indicators"
    result = run("query", sql, "--format", "csv")
    assert (result.exit_code, result.stdout) == (0, "n,m\n0,27.5\n")
    assert result.stderr.startswith(f"Warning: There is no warehouse in {warehouse},")
    with pytest.warns(UserWarning, match="no warehouse"), tempo_sql.connect() as connection:
        assert connection.cursor().execute("from indicators_as_of('2999-01-01')").fetchall() == []
    assert not warehouse.exists()


@pytest.mark.parametrize(
    "sql",
    [
        "pivot (from (values ('a', 1), ('b', 2)) as t (k, v)) on k using max(v)",
        "-- é\nwith t (k, v) as (values ('a', 1), ('b', 2)) pivot t on k using max(v); -- end",
        "select 1 as a, length('as (copy x)') - 9 as b",
    ],
)
def test_a_pivot_is_a_read(demo_warehouse, sql):
    assert tempo_sql.query(sql, warehouse=demo_warehouse).to_pylist() == [{"a": 1, "b": 2}]


def test_parameters_stay_values(demo_warehouse):
    text = "01'; drop table findings --"
    sql = (
        "select $text as text, count(*) as n from range(1990, 2000) as t (year) where year >= $year"
    )
    options = ("--param", f"text={text}", "-p", "year=1997", "--format", "json")
    result = run("query", sql, *options, "--warehouse", demo_warehouse)
    assert json.loads(result.stdout) == [{"text": text, "n": 3}]
    assert tempo_sql.query("select ? + 1 as x", [2], warehouse=demo_warehouse)["x"][0].as_py() == 3


def test_a_query_comes_from_a_file_or_standard_input(demo_warehouse, tmp_path):
    sql, file = "select 'é' as x;\n", tmp_path / "q.sql"
    file.write_text(sql, "utf-8-sig")

    def ask(*arguments, given=None):
        options = ["--format", "csv", "--warehouse", str(demo_warehouse)]
        return CliRunner().invoke(cli, ["query", *arguments, *options], input=given)

    answers = [ask("--file", str(file)), ask(given=sql), ask("-", given=sql)]
    assert [answer.stdout for answer in answers] == ["x\né\n"] * 3
    assert "is empty" in ask(given=" ").stderr
    assert "not both" in ask("select 1", "--file", str(file)).stderr
    file.write_text(sql, "cp1252")
    assert "q.sql, line 1: is not text in utf-8" in ask("--file", str(file)).stderr
