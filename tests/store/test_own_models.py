import resource
import shutil
import subprocess
import sys
from datetime import datetime

import openpyxl
import pyarrow.parquet
import pytest

import tempo_sql
from tests.helpers import (
    CHECKOUT,
    loaded_together,
    one,
    rows,
    run,
    run_process,
    write_models,
    write_rates,
)

GOOD = {
    # Its name comes before that of the model it reads.
    "a_gap": "select max(tfr) - min(tfr) as gap from Latest;",
    "latest": """-- Each series' last TFR; it's ours.
-- key: Source, population
select
    source,
    population,
    tfr,
    -- Twice the TFR.
    tfr * 2 as doubled,
    -mac as mac
from period_indicators where year = 2007""",
    "staging/wide": "pivot (select source, tfr from latest) on source using max(tfr) order by (1)",
    "odd": """select '=1'::enum('=1') as "=2", '2020-01-01 02:00+02'::timestamptz as moment""",
    "shadow": "with indicators as (from indicators where indicator = 'tfr') select count(*) from indicators",
    "coverage": "select schoen_m([20, 30], [1, 3], 0) as m from unnest([1]), range(1), lateral unnest([2])",
    "as_of": "select max(value) as tfr from indicators_as_of('2999-01-01') where indicator = 'tfr'",
}
BAD = {
    "typo": ("-- One.\nselect\n  tfrr from period_indicators", "line 3: There is no column tfrr"),
    "syntax": ("select 1,\n from where", "line 2: Parser Error"),
    "empty": ("-- Nothing yet.", "is not one SELECT"),
    "two": ("select 1; drop table findings", "is not one SELECT"),
    "deletes": ("with d as (delete from lexis_fact returning *) from d", "is not one SELECT"),
    "period_indicators": ("select 1 as tfr", "is a table of tempo_sql"),
    "Lexis_Fact": ("select 1 as x", "is a table of tempo_sql"),
    "credits": ("select 1 as x", "is a table of tempo_sql"),
    "my model": ("select 1 as x", "its name cannot be a table's"),
    "inner": ("from period.moments", "reads period.moments, which is not public"),
    "reads_file": ("from read_csv('x.csv')", "reads read_csv()"),
    "names_file": ("from 'x.csv'", "neither a public table nor a model"),
    "summarizes_file": (f"summarize '{CHECKOUT}/tests/faults/deliveries/full.csv'", "reads a file"),
    "bad_value": ("select x::int from (values ('4711-X')) as v(x)", "column x: a value cannot be"),
    "misspelt": ("from period_indicator", "Did you mean period_indicators"),
    "hen": ("from egg", "reads itself"),
    "egg": ("from hen", "reads itself"),
    "chick": ("from hen", "which has no table. Mend models/hen.sql"),
    "raises": ("select error('no') from populations", "Invalid Input Error: no"),
    "doubles": ("-- key: year\nselect year from period_indicators", "several rows for year = 2000"),
    "too_new": ("select ['10:00'::time_ns] as t", "would shut older BI drivers out"),
    "no_key": ("-- key: id\nselect 1 as x", "its key names 'id'"),
    "endless": (
        "-- timeout: 1\nselect sum(hash(range)) from range(1e15::bigint)",
        "stopped after 1 s",
    ),
    "twin": ("select 1 as x", "same name as models/old/Twin.sql"),
    "old/Twin": ("select 1 as x", "same name as models/twin.sql"),
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Two sources, with TFRs of 2 and 1, and every model above. Then the refresh that built them."""
    folder = tmp_path_factory.mktemp("own")
    tfrs = {"high": 2, "low": 1}
    loaded_together(folder, {s: [write_rates(folder / f"{s}.txt", tfrs[s])] for s in tfrs})
    write_models(folder, GOOD | {name: sql for name, (sql, _) in BAD.items()})
    return folder, tempo_sql.refresh(warehouse=folder)


def test_models_combine_series_and_read_each_other_the_functions_and_the_macros(built):
    folder, _ = built
    assert one("from a_gap", folder) == pytest.approx(1)
    assert rows("select high, low from wide", folder) == [pytest.approx((2, 1))]
    assert (one("from shadow", folder), one("from coverage", folder)) == (16, 27.5)
    assert one("from as_of", folder) == pytest.approx(2)


@pytest.mark.parametrize("name", BAD)
def test_a_broken_model_names_its_file_and_its_fault(built, name):
    assert BAD[name][1] in built[1].failures[f"models/{name}.sql"]


def test_broken_models_stop_and_harm_nothing_else(built):
    folder, result = built
    assert (result.outcome, len(result.failures)) == ("partly_failed", len(BAD))
    assert (
        one("select outcome from refresh_runs order by run_id desc limit 1", folder)
        == result.outcome
    )
    assert one("select count(*) from period_indicators", folder) == 16
    assert one("select count(*) from lexis_fact", folder) == 16 * 44
    problems = tempo_sql.status(warehouse=folder).problems
    assert any(problem.startswith("models/typo.sql: line 3") for problem in problems)


def test_tables_are_exported_with_their_comments(built, tmp_path):
    tempo_sql.export(tmp_path, warehouse=built[0])
    assert pyarrow.parquet.read_table(tmp_path / "latest.parquet").num_rows == 2
    described = tempo_sql.query(
        f"from '{tmp_path}/data_dictionary.csv' where table_name = 'latest'", warehouse=built[0]
    ).to_pylist()
    assert described[0]["table_description"].startswith("Each series' last TFR; it's ours. One row")
    assert [column["is_key"] for column in described] == [True, True, False, False, False]
    comments = {column["column_name"]: column["description"] for column in described}
    assert comments["doubled"] == "Twice the TFR."
    assert comments["tfr"].startswith("Total fertility rate")
    assert not comments["mac"]  # it is no longer the mean age


def test_odd_columns_reach_a_spreadsheet_as_text_and_in_utc(built, tmp_path):
    for kind in ("csv", "xlsx"):
        tempo_sql.export(tmp_path / kind, format=kind, tables=["odd"], warehouse=built[0])
    assert (tmp_path / "csv" / "odd.csv").read_text().startswith("'=2,moment\n'=1,")
    sheet = openpyxl.load_workbook(tmp_path / "xlsx" / "tempo.xlsx")["odd"]
    assert list(sheet.values) == [("=2", "moment"), ("=1", datetime(2020, 1, 1))]


def test_a_refresh_follows_the_files_and_the_data(tmp_path, warehouse):
    write_models(warehouse, {"top": "select max(tfr) as tfr from period_indicators"})
    write_models(warehouse, {"twice": "select 2 * tfr as tfr from top", ".#top": "an editor's"})
    tempo_sql.load(write_rates(tmp_path / "rates.txt", 2))
    assert one("from twice") == pytest.approx(4)

    idle = "import sys, tempo_sql; print(tempo_sql.refresh().outcome, 'sqlglot' in sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", idle], cwd=CHECKOUT, text=True)
    assert printed == "unchanged False\n"

    write_rates(tmp_path / "rates.txt", 1.9)
    write_models(warehouse, {"twice": "select 2 * tfr_typo from top"})
    for _ in range(2):
        refreshed = run("refresh")
        assert refreshed.exit_code == 3
        assert "models/twice.sql" in refreshed.output
        assert "Its last good table is kept" in refreshed.output
    assert (one("from top"), one("from twice")) == pytest.approx((1.9, 4))

    write_models(warehouse, {"twice": "select 2 * tfr as other_name from top"})
    assert tempo_sql.refresh().outcome == "done"
    assert one("select other_name from twice") == pytest.approx(3.8)

    shutil.rmtree(warehouse / "models")
    assert "models/ have changed" in tempo_sql.status().problems[0]
    assert tempo_sql.refresh().notes == ["Dropped, as the model is gone: top, twice."]
    assert {"top", "twice"}.isdisjoint(name for (name,) in rows("show tables"))
    assert tempo_sql.refresh().outcome == "unchanged"


@pytest.mark.parametrize("rows_made", ["1e7", "1e15"], ids=["in memory", "beyond it"])
def test_a_model_that_would_fill_the_disk_fails_alone(file, warehouse, rows_made):
    size = (warehouse / "tempo.duckdb").stat().st_size
    write_rates(file, 1.9)
    huge = f"select hash(range) from range({rows_made}::bigint)"
    write_models(warehouse, {"huge": huge, "small": "select max(tfr) from period_indicators"})
    refreshed = run_process(
        "refresh", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4 * size,) * 2)
    )
    assert refreshed.returncode == 3
    assert refreshed.stderr.startswith("Error: models/huge.sql: needs more memory or disk")
    assert refreshed.stderr.count("\n") == 1
    assert one("from small") == pytest.approx(1.9)
    assert (warehouse / "tempo.duckdb").stat().st_size < 2 * size
