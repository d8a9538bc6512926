import pytest

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.documents import Document
from tempo_sql.readers.facts import Skipped
from tempo_sql.readers.recognise import read_document
from tests.readers.monthly.stff import line, stff
from tests.real_data import real


def read(content, is_member=False, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_document(Document("stff.csv", content, is_member), ReadOptions(**options))


def months(reading, column="value"):
    return {
        (row["population"], row["year"], row["month"]): row[column]
        for row in reading.monthly.to_pylist()
        if row["value"] is not None
    }


def test_a_real_release_needs_no_options():
    reading = read(real("monthly/stff_2021.csv").read_bytes())
    counts, flags = months(reading), months(reading, "flags")
    assert (reading.default_source, len({code for code, *_ in counts})) == ("hfd", 39)
    assert sum(counts["USA", 2019, month] for month in range(1, 13)) == 3_747_540
    assert counts["USA", 2021, 5] == 300_000  # written 3e+05
    assert ("USA", 2021, 7) not in counts
    assert (flags["USA", 2020, 12], flags["USA", 2021, 1]) == (None, "provisional")
    assert flags["RUS", 2003, 1] == "break"
    assert {code for code, *_ in counts} <= set(reading.names)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace(",", ";").encode(),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace("\r\n", "\r").encode("utf-8-sig"),
        lambda text: ("sep=,\n" + text.replace("SWE", '"SWE"').replace(",.", ",NA")).encode(),
    ],
)
def test_it_survives_a_spreadsheet(resave):
    text = stff(line(2020), line(2021, months=3))
    assert months(read(resave(text))) == months(read(text))
    assert sum(months(read(text)).values()) == 15_000


def test_one_population_can_be_taken():
    text = stff(line(2020), line(2020, code="NOR"))
    assert {code for code, *_ in months(read(text, population="Norway"))} == {"NOR"}
    with pytest.raises(InputError, match=r"no population DNK.*SWE, NOR"):
        read(text, population="DNK")


def test_unknown_months_are_left_out_with_a_remark():
    reading = read(stff(line(2020, unknown=500, total=12_500)))
    assert sum(months(reading).values()) == 12_000
    assert "500 births of SWE in 2020 have no month" in reading.remarks[0].message


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], "it has no rows"),
        ([line(2019), line(2020)[:30]], "line 3: is cut off"),
        ([line(2020), line(2020)], "line 3: repeats the births of line 2"),
        ([line(2020).replace("1000", "1O00", 1)], "line 2: '1O00' under January"),
        ([line(2020).replace("1000", "-1000", 1)], "'-1000' under January"),
        ([line(2020).replace("1000", "10000", 1)], "add up to 21,000, but its total is 12,000"),
        ([line("20x0")], "not a country and a year"),
    ],
)
def test_a_spoilt_file_is_refused(lines, message):
    with pytest.raises(InputError, match=message):
        read(stff(*lines))


def test_adjusted_births_are_never_taken_for_counts():
    content = real("monthly/DEUTNPstffadjout.csv").read_bytes()
    with pytest.raises(InputError, match="seasonally adjusted"):
        read(content)
    assert isinstance(read(content, is_member=True), Skipped)


PLAIN = "population,year,month,births,basis\n"


def test_a_month_may_stand_once_for_each_basis():
    table = f"{PLAIN}X,2020,1,12,occurrence\nX,2020,1,9,registration\n"
    assert read(table).monthly["value"].to_pylist() == [12, 9]
    with pytest.raises(InputError, match="line 4: repeats the births of line 2, for X in 2020-01"):
        read(f"{table}X,2020,1,10,occurrence\n")


@pytest.mark.parametrize("row", ["2020,13,5,", "20,1,5,", "2020,1,-1,", "2020,1,5,birth"])
def test_an_impossible_count_is_refused(row):
    with pytest.raises(InputError, match="line 2"):
        read(f"{PLAIN}X,{row}\n")


def test_totals_since_january_are_not_taken_for_months():
    totals = enumerate([1000, 1930, 2950, 3940, 5000], start=1)
    with pytest.raises(InputError, match="X in 2020 look like totals since January"):
        read(PLAIN + "".join(f"X,2020,{month},{total},\n" for month, total in totals))
