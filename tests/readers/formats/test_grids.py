"""Workbooks, aligned text and JSON rows give the cells that a person sees in them."""

import io
import json
import random
import zipfile
from datetime import date

import pytest
import xlsxwriter
import xlwt

from tempo_sql.errors import InputError, NotDataError
from tempo_sql.readers.formats import delimited
from tempo_sql.readers.formats.contents import contents_of
from tests.readers.tables.reading import mutated, workbook


def grid_in(content):
    content = content.encode() if isinstance(content, str) else content
    return contents_of("table", content).sheets[0].grid


def shown(content):
    grid = grid_in(content)
    return ["|".join(grid.texts(row)).rstrip("|") for row in range(len(grid.ids))]


def xlsx(text, mark):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        raised = book.add_format({"font_script": 1})
        book.add_worksheet().write_rich_string(1, 2, text, raised, mark)
    return stream.getvalue()


def xls(text, mark):
    book, stream = xlwt.Workbook(), io.BytesIO()
    raised = xlwt.easyfont("escapement superscript")
    book.add_sheet("Data").write_rich_text(1, 2, [text, (mark, raised)])
    book.save(stream)
    return stream.getvalue()


def ods(text, mark):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><style:style style:name="T1" style:family="text">'
            '<style:text-properties style:text-position="super 58%"/></style:style>'
            '<table:table table:name="Data"><table:table-row><table:table-cell/></table:table-row>'
            "<table:table-row><table:table-cell/><table:table-cell/>"
            f'<table:table-cell office:value-type="string"><text:p>{text}'
            f'<text:span text:style-name="T1">{mark}</text:span></text:p></table:table-cell>'
            "</table:table-row></table:table></office:document-content>",
        )
    return stream.getvalue()


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_superscript_is_taken_off_its_number(save):
    assert shown(save("611", "1")) == ["||611"]


@pytest.mark.parametrize(
    ("text", "mark", "cell"),
    [("1", "st", "1st"), ("2", "e", "2e"), ("2020", "p", "2020p"), ("15-19", "a)", "15-19")],
)
def test_an_ordinals_ending_and_a_status_letter_stay(text, mark, cell):
    assert grid_in(xlsx(text, mark)).text(0, 2) == cell


def test_superscript_characters_in_text():
    text = "Age;2020¹⁾;2021²,³\n15-19;⁴611;5\n¹ Revised;;\n"
    assert shown(text) == ["Age|2020|2021", "15-19|611|5", "1 Revised"]


def test_a_formula_with_no_saved_value_is_named():
    grid = grid_in(workbook(Data=[["Age", 2020], [20, "=1+1"]]))
    assert grid.texts(1) == ["20", ""]
    assert "line 2, column 2" in grid.remarks[0]


@pytest.mark.parametrize(
    ("code", "cell"),
    [
        ("#,##0.0,", "74.3"),
        ("#,##0,;-#,##0,", "74.3"),
        ("0.00,,", "0.0743"),
        ('0,"k"', "74300"),
        ("#,##0", "74300"),
    ],
)
def test_a_number_that_is_shown_in_thousands_is_in_thousands(code, cell):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": code})
        sheet.write_row(0, 0, ["Men", "Women", 74300], style)
        sheet.write_formula(0, 3, "=C1", style, 74300)
        sheet.write(0, 4, 2020)
    assert shown(stream.getvalue()) == [f"Men|Women|{cell}|{cell}|2020"]


def test_digits_of_other_scripts():
    assert shown("سن;۱۴۰۱\n۱۵-۱۹;٦٫٧\n२०-२४;๔๙\n") == ["سن|1401", "15-19|6.7", "20-24|49"]


def test_a_saved_formula_and_a_hidden_sheet():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        book.add_worksheet("Shown").write_formula(0, 0, "=1+1", None, 2)
        book.add_worksheet("Draft").hide()
    first, second = contents_of("book", stream.getvalue()).sheets
    assert (first.grid.text(0, 0), first.grid.remarks) == ("2", ())
    assert (first.is_hidden, second.is_hidden) == (False, True)


@pytest.mark.parametrize(
    "made", [date(2025, 10, 14), date(2014, 10, 1), "Oct-14", "14. Okt", "10/14/2025", "1.10.2014"]
)
def test_a_range_that_became_a_date_is_restored(made):
    down = grid_in(workbook(Data=[["9-May", 1], [made, 1], ["15-19", 2], ["20-24", 3]]))
    assert [down.text(row, 0) for row in (0, 1)] == ["5-9", "10-14"]
    assert "a date" in down.remarks[0]
    assert shown(workbook(Data=[["Year", made, "15-19", "20-24"]])) == ["Year|10-14|15-19|20-24"]


def test_a_true_date_stays():
    assert shown("2020-10-14;15-19;5\n2020-10-14;20-24;6\n")[0] == "2020-10-14|15-19|5"
    assert shown("2020-10-13;1\n15-19;5\n20-24;6\n")[0] == "2020-10-13|1"


ALIGNED = {
    "a title, a rule, spaces in labels and numbers, and a blank cell": (
        "Births by age in 2019 and 2020\n\n"
        "Age of mother    2019     2020\n"
        "------------------------------\n"
        "Under 20        1 204      998\n"
        "20 - 24                 12 001\n"
        "25 and over    30 112       ..\n"
        "Source: table 3\n",
        "Births by age in 2019 and 2020/Age of mother|2019|2020/Under 20|1 204|998"
        "/20 - 24||12 001/25 and over|30 112|../Source: table 3",
    ),
    "a tab in the title only": (
        "Land, Size\tLast modified: 2020\n\n  Year   Age  Female\n"
        "  2000     0   10.00\n  2000     1   11.00\n  2000  110+    0.00\n",
        "Land, Size Last modified: 2020/Year|Age|Female/2000|0|10.00/2000|1|11.00/2000|110+|0.00",
    ),
    "decimal commas": (
        "Age Rate\n15 0,01\n16 0,02\n17 0,03\n",
        "Age|Rate/15|0,01/16|0,02/17|0,03",
    ),
    "single spaces and no header over the labels": (
        '"2019" "2020"\nUnder 20 1 2\n"20-24" 3 4\n25-29 5 NA\n30-34 7 8\n',
        "|2019|2020/Under 20|1|2/20-24|3|4/25-29|5|NA/30-34|7|8",
    ),
    "a flag on the last figure": (
        "Age A B\n15 1 2\n16 3 4\n17 5 6p\n",
        "Age|A|B/15|1|2/16|3|4/17|5|6p",
    ),
    "no labels": ("1 2\n3 4\n5 6\n", "1|2/3|4/5|6"),
    "commas, with spaces in labels": (
        "Age,Births\n15 - 19,120\n20 - 24,340\n25 - 29,560\n",
        "Age|Births/15 - 19|120/20 - 24|340/25 - 29|560",
    ),
    "a title in angle brackets": ("<표 3> Births\nAge,n\n15,1\n", "<표 3> Births/Age|n/15|1"),
    "R's numbers of rows": (
        '"age","n"\n"1",15,7\n"2",16,8\n"3",17,9\n',
        "|age|n/1|15|7/2|16|8/3|17|9",
    ),
    "R's names of rows": ('"2020"\n"15";7\n"16";8\n"17";9\n', "|2020/15|7/16|8/17|9"),
    "a stray delimiter in every row": (
        "age,n\n15,1,200\n16,1,300\n17,1,400\n",
        "age|n/15|1|200/16|1|300/17|1|400",
    ),
    "a delimiter after every row": ("age,n\n1,7,\n2,8,\n3,9,\n", "age|n/1|7/2|8/3|9"),
    "a declared delimiter": ("sep =|\nAge|Births\n15|1\n", "Age|Births/15|1"),
}


@pytest.mark.parametrize("layout", ALIGNED)
def test_text(layout):
    text, cells = ALIGNED[layout]
    assert "/".join(shown(text)) == cells


def test_a_row_that_lacks_a_figure_is_refused_unless_its_place_shows_which():
    with pytest.raises(InputError, match="line 3: has 2 fields"):
        shown("Age 2019 2020\n15 1 2\n16 3\n17 5 6\n")


RECORDS = [{"age": "15", "n": 1}, {"age": "16"}]
JSON_ROWS = {
    "records": json.dumps([row | {":id": "row-1"} for row in RECORDS]),
    "lines": "\n".join(map(json.dumps, RECORDS)),
    "lists": json.dumps([["age", "n"], ["15", 1], ["16", None]]),
    "columns": json.dumps({"age": ["15", "16"], "n": [1, None]}),
    "pandas": json.dumps({"age": {"0": "15", "1": "16"}, "n": {"1": None, "0": 1}}),
    "a wrapper in capitals": json.dumps({"Data": RECORDS, "RecordCount": 2}),
    "arcgis": json.dumps({"features": [{"attributes": row} for row in RECORDS]}),
    "world bank": json.dumps([{"page": 1, "total": 2}, RECORDS]),
    "ckan": json.dumps({"success": True, "result": {"records": RECORDS, "total": 2}}),
    "pxweb": json.dumps(
        {
            "columns": [{"text": "age"}, {"text": "n"}],
            "data": [{"key": ["15"], "values": ["1"]}, {"key": ["16"], "values": [""]}],
        }
    ),
    "socrata's export": json.dumps(
        {
            "meta": {
                "view": {"columns": [{"name": n, "fieldName": n} for n in (":a", "age", "n")]}
            },
            "data": [[7, "15", "1"], [8, "16", None]],
        }
    ),
}


@pytest.mark.parametrize("shape", JSON_ROWS)
def test_json_rows(shape):
    assert shown(JSON_ROWS[shape]) == ["age|n", "15|1", "16"]


def test_json_that_is_a_page_of_the_rows_or_has_none():
    for more in ({"total": 3}, {"@odata.nextLink": "page 2"}, {"exceededTransferLimit": True}):
        with pytest.raises(InputError, match="one page"):
            shown(json.dumps({"value": RECORDS} | more))
    with pytest.raises(InputError, match="one page"):
        shown(json.dumps([{"page": 1, "total": 3}, RECORDS]))
    assert "$limit" in grid_in(json.dumps(RECORDS * 500)).remarks[0]
    with pytest.raises(NotDataError):
        shown(json.dumps({"name": "package", "licenses": [{"name": "CC0"}]}))


@pytest.mark.parametrize("text", [*(text for text, _ in ALIGNED.values()), *JSON_ROWS.values()])
def test_mutated_text_gives_cells_or_a_message(text):
    read = 0
    for seed in range(40):
        try:
            read += bool(shown(mutated(text.encode(), seed)))
        except InputError:
            continue
    assert read


def test_a_delimiter_is_one_character():
    with pytest.raises(InputError, match="cannot be a delimiter"):
        contents_of("table", b"a,b\n1,2\n", delimiter=",,")


def test_arrow_cuts_a_rectangle_as_duckdb_does(monkeypatch):
    chance = random.Random(1)
    fields = ["1", "2.5", "", " ", "Å b", '"a"', '""', '" "', "\\", "#", "NA", "\0"] * 9
    fields += ['"a,b"', '"a""b"', ' "a"', '"a" ', 'a"', '"a\nb"', ",", "\n", "\n\n"]

    def text():
        width, end = chance.randint(1, 3), chance.choice(["\n", "\n\n", "\r\n"])
        rows = (",".join(chance.choices(fields, k=width)) for _ in range(chance.randint(1, 4)))
        return end.join(rows) + chance.choice(["", end])

    def read(text):
        grid = delimited.delimited_grid("table", text, ",")
        return grid.cells, grid.ids.tolist(), grid.lines.tolist(), grid.widths.tolist()

    texts = [it for it in (text() for _ in range(150)) if delimited._rectangle(it, ",")]
    assert 50 < len(texts) < 150
    by_arrow = list(map(read, texts))
    monkeypatch.setattr(delimited, "_rectangle", lambda *_: None)
    assert list(map(read, texts)) == by_arrow
