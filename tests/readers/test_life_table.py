"""Life tables of women, as the Human Mortality Database lays them out."""

import pytest

import tempo_sql
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.readers.documents import Document
from tempo_sql.readers.recognise import read_document
from tests.nights import Night, nightly
from tests.real_data import real

TITLE = "Sweden, Life tables (period 5x5), Females\tLast modified: 01 Jan 2020;  Methods Protocol: v6\n\n"
ABRIDGED = """\
  Year          Age         mx       qx    ax      lx      dx      Lx       Tx     ex
2000-2004       0       0.01000  0.01000  0.14  100000    1000   99100  8000000  80.00
2000-2004       1-4     0.00250  0.01010  1.50   99000    1000  394000  7900900  79.81
2000-2004       5-9     0.00200  0.01020  2.50   98000    1000  487500  7506900  76.60
2000-2004      10+      0.01380  1.00000 72.00   97000   97000 7019400  7019400  72.36
"""


def facts(text, **options):
    reading = read_document(Document("table.txt", text.encode()), ReadOptions(**options))
    columns = ["population", "year", "year_span", "age", "age_width", "value"]
    return [
        tuple(row.values()) for part in reading.facts for row in part.select(columns).to_pylist()
    ]


def test_an_abridged_table_gives_years_lived_over_its_radix_however_it_was_saved():
    expected = [
        ("SWE", 2000, 5, 0, 1, 0.991),
        ("SWE", 2000, 5, 1, 4, 3.94),
        ("SWE", 2000, 5, 5, 5, 4.875),
    ]
    assert facts(TITLE + ABRIDGED) == expected
    lines = [line.split() for line in ABRIDGED.splitlines()]
    semicolons = "\n".join(";".join(line).replace(".", ",") for line in lines)
    assert facts(semicolons, population="SWE") == expected
    with_codes = "\n".join(
        ",".join(["SWE" if at else "PopName", *line]) for at, line in enumerate(lines)
    )
    assert facts(with_codes) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Females", "Males", "not a period life table of women"),
        ("Females", "Total", "not a period life table of women"),
        ("period 5x5", "cohort 5x5", "not a period life table of women"),
        ("394000", "39400O", "line 5.*no Lx at age 1-4"),
        ("       0   ", "      01   ", "no lx at age 0"),
    ],
)
def test_another_table_or_a_spoilt_one_is_refused(old, new, message):
    with pytest.raises(tempo_sql.InputError, match=message):
        facts((TITLE + ABRIDGED).replace(old, new))


@nightly
def test_frances_reproduction_rates(source):
    files = [real("life/ASFRFrance2015.txt"), real("life/LTFrance2015.txt")]
    source.add(*files, population="FR")
    yield Night()
    ((*rates, median_age),) = source.rows(
        "select tfr, grr, nrr, median_age from period_summary join period_indicators using (year)"
    )
    assert rates == pytest.approx([1.9254, 0.9392, 0.9316], abs=5e-5)
    assert median_age == pytest.approx(30.35, abs=0.005)
