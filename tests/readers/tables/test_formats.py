"""Each format reader, on invented files that use the corners of its specification."""

import io
import json
from datetime import date

import pyarrow as pa
import pytest
import xlwt
from pyarrow import parquet

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.numbers import parse_number
from tests.readers.tables.reading import outcomes_of_mutating, read, rows, values, workbook

EXPECTED = {(2020, 20): 1, (2021, 20): None, (2020, 21): 0, (2021, 21): 4.5}

PC_AXIS = """CHARSET="ANSI";
CODEPAGE="windows-1250";
LANGUAGE="cs";LANGUAGES="cs","en";
TITLE="Živě narození; "
"podle věku";
TITLE[en]="Deaths";
STUB="věk";
STUB[en]="age";
HEADING="rok";
VALUES("věk")="20 "
"let","21 let";
CODES("věk")="a","b";
TIMEVAL("rok")=TLIST(A1, "2020"-"2021");
LAST-UPDATED="20220301 09:00";
DATA=
1 ".."
"-" 4.5;
"""

JSON_STAT = {
    "version": "2.0",
    "class": "dataset",
    "label": "Live births",
    "id": ["age", "time", "area"],
    "size": [2, 2, 1],
    "dimension": {
        "age": {"category": {"index": {"b": 1, "a": 0}, "label": {"a": "20 years", "b": "21"}}},
        "time": {"category": {"index": ["2020", "2021"]}},
        "area": {"category": {"label": {"U": "Utopia"}}},
    },
    "value": [1, None, 0, 4.5],
    "status": {"3": "p"},
}


def by_year_and_age(content, **options):
    return values(read(content, **options), "year", "age")


def test_pc_axis_in_its_declared_code_page_and_default_language():
    assert by_year_and_age(PC_AXIS.encode("cp1250")) == EXPECTED
    assert read(PC_AXIS).released_on == date(2022, 3, 1)


def test_pc_axis_with_keys_leaves_out_rows_of_zeros():
    keyed = PC_AXIS.split("DATA=")[0] + 'KEYS("věk")=CODES;\nDATA=\n"b",3 4;\n'
    assert by_year_and_age(keyed) == {(2020, 20): 0, (2021, 20): 0, (2020, 21): 3, (2021, 21): 4}


@pytest.mark.parametrize(("cut", "message"), [(4, "cut off"), (7, "3 cells"), (40, "line 14")])
def test_pc_axis_cut_short_is_refused(cut, message):
    with pytest.raises(InputError, match=message):
        read(PC_AXIS[:-cut])


def test_json_stat_datasets_collections_and_bundles():
    shape = {key: JSON_STAT[key] for key in ("id", "size")}
    first_version = {key: JSON_STAT[key] for key in ("label", "value")}
    for root in (
        JSON_STAT,
        {"class": "collection", "link": {"item": [JSON_STAT]}},
        {"dataset": first_version | {"dimension": JSON_STAT["dimension"] | shape}},
    ):
        assert by_year_and_age(json.dumps(root)) == EXPECTED
    flags = {(row["year"], row["age"]): row["flags"] for row in rows(read(json.dumps(JSON_STAT)))}
    assert flags == dict.fromkeys(EXPECTED) | {(2021, 21): "provisional"}


def test_json_stat_with_sparse_values():
    assert by_year_and_age(json.dumps(JSON_STAT | {"value": {"2": 7}})) == {(2020, 21): 7}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"value": [1, 2, 3]}, "3 entries for 4 cells"),
        ({"value": {"4": 1}}, "outside its 4 cells"),
        ({"size": [10**6, 10**6, 1]}, "limit of"),
        ({"size": [1, 4, 1]}, "does not list its 1 categories"),
    ],
)
def test_inconsistent_json_stat_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        read(json.dumps(JSON_STAT | change))


def test_deeply_nested_json_is_refused():
    with pytest.raises(InputError, match="nested too deeply"):
        read('{"a":' * 200_000)


def test_parquet():
    columns = {"year": [2020, 2021] * 2, "age": [20, 20, 21, 21], "births": [1, None, 0, 4.5]}
    stream = io.BytesIO()
    parquet.write_table(pa.table(columns), stream)
    assert by_year_and_age(stream.getvalue()) == EXPECTED
    with pytest.raises(InputError, match="Parquet"):
        read(stream.getvalue()[:-20])


def test_xls():
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    table = [["Live births"], ["Age", 2020, 2021], [20, 1, ".."], [21, 0, 4.5]]
    for row, cells in enumerate(table):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(stream)
    assert by_year_and_age(stream.getvalue()) == EXPECTED
    with pytest.raises(InputError, match="cannot be opened as a workbook"):
        read(stream.getvalue()[:600])


def test_sdmx_csv_2_with_a_multiplier_and_a_deletion():
    head = "dataflow,X:POP(1.0),Population on 1 January"
    table = (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,SEX,AGE,TIME_PERIOD,OBS_VALUE,UNIT_MULT\n"
        f"{head},I,F,Y20,2020,1.5,3\n{head},D,F,Y21,2020,2.5,3\n"
    )
    assert by_year_and_age(table) == {(2020, 20): 1500}


def test_a_workbook_that_is_damaged_or_has_a_far_off_cell_is_refused():
    with pytest.raises(InputError, match="cannot be opened as a workbook"):
        read(workbook(Data=[["Births"]])[:-30])
    with pytest.raises(InputError, match="limit of"):
        read(workbook(Data=[["Births"], *[[]] * 9000, {"XFD": 1}]))


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1\u202f234", ",", 1234),
        ("1'234'567", ".", 1234567),
        ("10,13,000", ".", 1013000),
        ("10,13", ".", None),
        ("2E-05", ".", 0.00002),
        ("0,123", ".", None),
        ("7 7.9", ".", None),
        ("1e999", ".", None),
        ("nan", ".", None),
        ("1_000", ".", None),
    ],
)
def test_numbers(text, mark, number):
    assert parse_number(text, mark) == number


CSV = "Births\n,,2020,\nSex,Age,Total,1st child\nBoys,20,1,2\n,21,3,4\nGirls,20,5,:\n,21,7,8 p\n"


@pytest.mark.parametrize("text", [PC_AXIS, json.dumps(JSON_STAT), CSV], ids=["px", "json", "csv"])
def test_a_mutated_file_gives_facts_or_a_message(text):
    outcomes = outcomes_of_mutating(text.encode(), 300, read)
    assert outcomes == {"facts", "message"}
