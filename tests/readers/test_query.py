"""`load FILE --sql`: any file by the user's own query."""

import json
import re
import shlex

import pandas as pd
import pyarrow as pa
import pytest

import tempo_sql
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import loggable
from tempo_sql.readers.documents import Document
from tempo_sql.readers.query import age_label, order_label, year_label
from tempo_sql.readers.recognise import read_document
from tests.helpers import CHECKOUT, run
from tests.plain_tables import TFRS, plain

TABLES = CHECKOUT / "tests" / "faults" / "tables"


def facts(content, sql, **options):
    content = content.encode() if isinstance(content, str) else content
    reading = read_document(Document("f", content), ReadOptions(sql=sql, **options))
    return pa.concat_tables(reading.facts).to_pandas()


def refused_file(name, **options):
    content = (TABLES / name).read_bytes()
    with pytest.raises(tempo_sql.InputError):
        read_document(Document(name, content), ReadOptions(population="XX", **options))
    return content


def test_a_matrix_with_no_labels():
    sql = "select 1999 + col as year, 14 + line as age, number as rate from cells"
    rates = facts(refused_file("bare_matrix.dat"), sql, population="XX")
    tfrs = rates.groupby("year").value.sum().to_dict()
    assert tfrs == pytest.approx({2000: 30 * 0.05, 2001: 30 * 0.04, 2002: 30 * 0.03})


def test_one_record_a_birth():
    sql = "select year, age, birth_order, count(*) as births from records group by all"
    content = refused_file("birth_records.csv")
    births = facts(content, sql, population="XX", absent="zero").groupby("year").value.sum()
    assert list(births / 200) == [1.71, 1.66, 1.58]


def test_the_manuals_example_is_noted_and_refreshed(warehouse, tmp_path, monkeypatch):
    manual = (CHECKOUT / "docs" / "own-data.md").read_text("utf-8")
    text, command = re.search(
        r"```text\n([^`]*)```\n\n.*\n\n```sh\ntempo-sql (load census[^`]*)```", manual
    ).groups()
    monkeypatch.chdir(tmp_path)
    file = tmp_path / "census.csv"
    file.write_text(text)
    with pytest.raises(tempo_sql.InputError):
        tempo_sql.load(file, source="own", dry_run=True)
    assert len(command.splitlines()) < 10
    run(*shlex.split(command))
    assert tempo_sql.query(TFRS).to_pylist()[0] == {
        "population": "Lowland",
        "year": 2020,
        "round(tfr, 9)": 1.5,
    }
    file.write_text(text.replace("30;1000", "31;1000"))
    tempo_sql.refresh(accept=True)
    assert tempo_sql.query(TFRS)[2].to_pylist() == [1.505, 1.35]


def test_a_block_of_a_workbook():
    sql = """
        select year_label(y.text) as year, age_label(a.text) as age, c.number as rate
        from cells c join cells a on a.line = c.line and a.col = 1
        join cells y on y.col = c.col and y.line = 3
        where c.col > 1 and c.line between 4 and 38"""
    content = (TABLES / "second_block_under_table.xlsx").read_bytes()
    rates = facts(content, sql, population="XX", per="10000", age_definition="reached")
    assert list(rates.groupby("year").value.sum()) == pytest.approx([1.6, 1.6], abs=0.001)


def test_records_have_numbers_dates_and_codes():
    text = "Register\n\narea;born;mother;n\n01;2020-03-01;30;1,5\n02;2021-12-31;31;1 200\n"
    sql = "select area as population, year(born) as year, mother + 1 as age, n as births, line from records"
    assert facts(text, sql)[["population", "year", "age", "value", "line"]].to_numpy().tolist() == [
        ["01", 2020, 31, 1.5, 4],
        ["02", 2021, 32, 1200, 5],
    ]


def test_records_of_json_stat():
    ages = {"index": ["Y20", "Y21"], "label": {"Y20": "20 years", "Y21": "21 years"}}
    dimensions = {"age": {"category": ages}, "time": {"category": {"index": ["2020"]}}}
    cube = {"version": "2.0", "class": "dataset", "id": ["age", "time"], "size": [2, 1]}
    text = json.dumps(cube | {"dimension": dimensions, "value": [7, 8]})
    sql = "select 'A' population, year_label(time) as year, age_label(age) as age, value births from records"
    assert facts(text, sql).set_index("age").value.to_dict() == {20: 7, 21: 8}


def test_a_decimal_mark_is_not_guessed():
    text, sql = (
        "age;n\n20;1.234\n",
        "select 'A' population, 2020 as year, age, n births from records",
    )
    with pytest.raises(tempo_sql.InputError, match=r"line 2.*--decimal"):
        facts(text, sql)
    assert facts(text, sql, decimal="comma").value[0] == 1234


@pytest.mark.parametrize(
    ("function", "label", "written"),
    [
        (age_label, "Under 15 years", "<15"),
        (age_label, "20 bis 24 Jahre", "20-24"),
        (age_label, "Y_GE45", "45+"),
        (age_label, "over 49", "50+"),
        (age_label, "Total", "total"),
        (age_label, "Table 20: fathers", None),
        (year_label, "Year 2020", 2020),
        (year_label, "2020Q1", None),
        (year_label, "2010-2014", None),
        (year_label, "Cohort born in 1975", None),
        (order_label, "2nd child", "2"),
        (order_label, "Fourth and later", "4+"),
        (order_label, "Total", "all"),
        (order_label, "First birth", "1"),
        (order_label, "Zone 3", None),
        (order_label, "0", None),
    ],
)
def test_a_label_is_understood_whole_or_not_at_all(function, label, written):
    assert function(label) == written


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        (f"from '{TABLES}/birth_records.csv'", "its query failed"),
        ("copy (from cells) to 'out.csv'", "not one SELECT"),
        ("from cells where false", "returns no rows"),
        ("select 'A' population, 2020 as year, id::int as age, 1 births from records", "converted"),
        (
            "select 'A' population, 2020 as year, id as age, 1 births from records",
            "column age: the column age is not what it should be",
        ),
    ],
)
def test_a_query_reads_only_its_file_and_its_failure_logs_no_record(sql, message):
    with pytest.raises(tempo_sql.InputError) as failure:
        facts("id,n\nSECRET,1\n", sql)
    assert message in loggable(failure.value)
    assert "SECRET" not in str(failure.value)


def test_frames_may_come_together_or_by_a_query(warehouse):
    whole = plain()
    tempo_sql.load([whole.drop(columns="births"), whole.drop(columns="exposure")])
    people = pd.DataFrame({"name": ["SECRET"] * 3, "age": 30})
    sql = "select 'B' population, 2020 as year, age, count(*) births from records group by all"
    tempo_sql.load(people, sql=sql)
    assert tempo_sql.query(TFRS)[2].to_pylist()[:2] == [2, 2]
    assert tempo_sql.query("select value from lexis_fact where population = 'B'")[
        0
    ].to_pylist() == [3]
    kept = [pd.read_parquet(file) for file in (warehouse / "frames").iterdir()]
    assert (len(kept), any("name" in frame for frame in kept)) == (3, False)
