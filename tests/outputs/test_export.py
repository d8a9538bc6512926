"""Exports, read back with libraries that did not write them."""

import csv
import datetime
import json
import re
import resource

import duckdb
import openpyxl
import openpyxl.utils.escape
import pyarrow.parquet
import pytest

import tempo_sql
from tempo_sql.outputs import workbook
from tests.helpers import CHECKOUT, contents, edited, rows, run, run_process, write_models
from tests.real_data import real

FORMATS = ["parquet", "csv", "xlsx"]
FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=A1", "  =A1"]
OTHER_TEXT = ["a=b", "007", "{=A1}", "<r>&</r>", 'ö, "x"\ny', "https://example.org"]


def read(folder, file_format, table):
    """The header and the rows."""
    if file_format == "xlsx":
        return list(openpyxl.load_workbook(folder / "tempo.xlsx")[table].values)
    if (file := folder / f"{table}.csv").exists():
        with file.open(newline="", encoding="utf-8") as stream:
            return [tuple(cell or None for cell in row) for row in csv.reader(stream)]
    found = pyarrow.parquet.read_table(folder / f"{table}.parquet")
    return [tuple(found.column_names), *(tuple(row.values()) for row in found.to_pylist())]


@pytest.mark.parametrize("file_format", FORMATS)
def test_an_export_has_the_figures_their_dictionary_and_credits(with_tfr, tmp_path, file_format):
    result = run("export", tmp_path, "--format", file_format, "--warehouse", with_tfr[2], "--json")
    counts = json.loads(result.stdout)["rows"]
    assert "lexis_fact" not in counts

    header, *years = read(tmp_path, file_format, "period_indicators")
    columns = dict(zip(header, zip(*years, strict=True), strict=True))
    assert list(map(int, columns["year"])) == list(range(2000, 2008))
    assert list(map(float, columns["mac"])) == pytest.approx([30.5] * 8, rel=1e-14)
    assert set(columns["tfr_bf"]) == {None}
    assert len(read(tmp_path, file_format, "indicators")) - 1 == counts["indicators"]

    _, *entries = read(tmp_path, file_format, "data_dictionary")
    assert {entry[0] for entry in entries} == set(counts)
    assert tuple(entry[1] for entry in entries if entry[0] == "period_indicators") == header
    assert all(all(entry[4:]) for entry in entries)
    _, (source, credit, released_on, files) = read(tmp_path, file_format, "credits")
    assert (source, str(released_on)[:10], files) == ("hfd", "2020-06-01", "rates.txt")
    assert "Human Fertility Database" in credit


@pytest.mark.parametrize("file_format", FORMATS)
def test_text_stays_text(with_tfr, tmp_path, file_format):
    texts = FORMULAS + OTHER_TEXT
    values = ", ".join(f"({number - 99}, '{text}')" for number, text in enumerate(texts))
    change = f"delete from findings; insert into findings (year, message) values {values}"
    warehouse = edited(with_tfr[2], tmp_path / "w", change)
    tempo_sql.export(tmp_path, format=file_format, tables="findings", warehouse=warehouse)

    header, *found = read(tmp_path, file_format, "findings")
    if file_format == "csv":
        texts = [f"'{text}" for text in FORMULAS] + OTHER_TEXT
    assert [row[header.index("message")] for row in found] == texts
    assert int(found[0][header.index("year")]) == -99
    if file_format == "xlsx":
        sheet = openpyxl.load_workbook(tmp_path / "tempo.xlsx")["findings"]
        assert {row[header.index("message")].data_type for row in sheet.rows} == {"s"}


@pytest.mark.parametrize(
    ("limit", "sizes"), [(500, [352]), (176, [176] * 2), (150, [150, 150, 52])]
)
def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(
    with_tfr, tmp_path, monkeypatch, limit, sizes
):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", limit)
    tempo_sql.export(tmp_path, format="xlsx", tables=["age_specific_rates"], warehouse=with_tfr[2])
    sheets = openpyxl.load_workbook(tmp_path / "tempo.xlsx").worksheets[2:]
    assert [sheet.max_row - 1 for sheet in sheets] == sizes
    assert [row[2:4] for sheet in sheets for row in list(sheet.values)[1:]] == rows(
        "select year, age from age_specific_rates order by all", with_tfr[2]
    )


def test_only_an_exports_own_untouched_files_are_replaced(with_tfr, tmp_path):
    def export(tfr, *flags):
        return run("export", tmp_path, "--format", "csv", "--warehouse", with_tfr[tfr], *flags)

    (tmp_path / "notes.txt").write_text("mine")
    assert export(2).exit_code == export(1).exit_code == 0
    (tmp_path / "revisions.csv").write_text("edited")
    before = contents(tmp_path)
    refused = export(2)
    assert (refused.exit_code, "--overwrite" in refused.stderr) == (1, True)
    assert contents(tmp_path) == before
    assert export(2, "--overwrite").exit_code == 0
    assert (tmp_path / "revisions.csv").read_text().startswith("run_id,")
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("file_format", FORMATS)
def test_a_full_disk_leaves_the_earlier_export(with_tfr, demo_warehouse, tmp_path, file_format):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    tempo_sql.export(tmp_path, format=file_format, warehouse=with_tfr[2])
    before = contents(tmp_path)
    flags = ["--format", file_format, "--warehouse", demo_warehouse]
    result = run_process("export", tmp_path, *flags, preexec_fn=limit_files)
    assert (result.returncode, "Cannot write" in result.stderr) == (1, True)
    assert "Traceback" not in result.stderr
    assert contents(tmp_path) == before


def test_mistakes_are_named_and_nothing_is_written(with_tfr, tmp_path):
    folder = tmp_path / "out"
    assert "Nothing is loaded" in run("export", folder).stderr
    mistyped = run("export", folder, "--table", "indicator", "--warehouse", with_tfr[2])
    assert "did you mean 'indicators'" in mistyped.stderr
    assert not folder.exists()
    assert "is a file" in run("export", with_tfr[2] / "rates.txt").stderr


def test_every_source_and_analysis_is_credited(demo_warehouse, tmp_path):
    tempo_sql.export(tmp_path, tables=["analyses"], warehouse=demo_warehouse)
    _, *credits = read(tmp_path, "csv", "credits")
    names = rows(
        "select source from populations union select analysis from analyses", demo_warehouse
    )
    assert {row[:2] for row in credits} == {
        (name, "Simulated by tempo_sql; not real data") for (name,) in names
    }


def test_the_manuals_release_table_becomes_a_sheet_with_its_headings_and_places(
    warehouse, tmp_path
):
    page = (CHECKOUT / "docs" / "yearly-release.md").read_text("utf-8")
    write_models(warehouse, {"release": re.findall(r"```sql\n([^`]*)```", page)[0]})
    tempo_sql.load(real("hfd/usa-2021"), population="USA")
    tempo_sql.export(tmp_path / "out", format="xlsx", tables=["release"])
    header, *_, last = openpyxl.load_workbook(tmp_path / "out" / "tempo.xlsx")["release"].rows
    shown = {
        name.value: (cell.value, cell.number_format)
        for name, cell in zip(header, last, strict=True)
    }
    assert shown["Year"] == (2019, "General")
    assert shown["Live births"] == (3_747_540, "#,##0")  # as the NCHS published
    assert shown["TFR"] == (1.71, "#,##0.00")


def test_a_text_too_long_for_a_cell_goes_on_in_the_next(demo_warehouse, tmp_path):
    texts = {"message": "ab" * 40_000, "inputs": "🙂" * 20_000}
    update = "update refresh_runs set message = '{message}', inputs = '{inputs}'".format(**texts)
    long = edited(demo_warehouse, tmp_path / "long", update)
    result = tempo_sql.export(tmp_path, format="xlsx", tables=["refresh_runs"], warehouse=long)
    header, row, *_ = openpyxl.load_workbook(tmp_path / "tempo.xlsx")["refresh_runs"].values
    for name, text in texts.items():
        pieces = [cell for title, cell in zip(header, row, strict=True) if title.startswith(name)]
        assert "".join(pieces) == text
        assert max(len(piece.encode("utf-16-le")) // 2 for piece in pieces) <= 32_767
        assert any(f"refresh_runs.{name}" in note for note in result.notes)


def test_a_workbook_holds_each_type_as_another_library_reads_it(tmp_path):
    cells = {
        "true": True,
        "-7::hugeint": -7,
        "0.1::double + 0.2::double": 0.1 + 0.2,
        "1e-300": 1e-300,
        "'-inf'::double": "-inf",
        "12.50": 12.5,
        "null::date": None,
        "date '1900-02-28'": datetime.datetime(1900, 2, 28),
        "date '1900-03-01'": datetime.datetime(1900, 3, 1),
        "timestamp '2024-02-29 13:14:15'": datetime.datetime(2024, 2, 29, 13, 14, 15),
        "timestamptz '2024-02-29 13:00:00+02'": datetime.datetime(2024, 2, 29, 11),
        "time '10:30'": "10:30:00",
        "[1, 2]": "[1, 2]",
        "' <b>🙂 & _x0041_ ]]> ' || chr(1) || chr(13)": " <b>🙂 & _x0041_ ]]> \x01\r",
    }
    columns = ", ".join(f"{sql} as c{x}" for x, sql in enumerate(cells))
    queries = {"types": f"select {columns}", "empty": "select 1 as n where false"}
    workbook.write_workbook(duckdb.connect(), queries, tmp_path / "t.xlsx", lambda _: None)

    assert [file.name for file in tmp_path.iterdir()] == ["t.xlsx"]
    book = openpyxl.load_workbook(tmp_path / "t.xlsx", read_only=True)
    _, (*found, text) = book["types"].values
    assert [*found, openpyxl.utils.escape.unescape(text)] == list(cells.values())
    assert list(book["empty"].values) == [("n",)]
    book.close()
