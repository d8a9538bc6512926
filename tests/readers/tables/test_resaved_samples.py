"""Real files, saved again as people and spreadsheets do, give the same facts."""

import csv
import gzip
import io
import itertools
import zipfile
from functools import cache

import pytest

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.readers.documents import Document
from tempo_sql.readers.recognise import read_document
from tests.helpers import sampled, write_hfd
from tests.nights import Night, nightly
from tests.readers.tables.reading import outcomes_of_mutating, read, typed, values, workbook
from tests.real_data import real

# Each with its delimiter, the options it needs, and the lines of it that are used.
SAMPLES = {
    "canada/13100418.csv": (",", {"population": None}, 300),
    "denmark/BEFOLK2.csv": (",", {}, None),
    "denmark/FOD.csv": (",", {}, None),
    "eurostat/demo_pjan_1_Data.csv": (",", {}, 400),
    "eurostat/estat_demo_fordagec_defaultview_filtered_en.csv": (",", {"population": None}, 1500),
    "eurostat/estat_demo_frate.tsv": ("\t", {"population": None}, 200),
    "germany/12612-0008_trimmed.csv": (";", {"measure": "rate", "per": "1000"}, None),
    "sweden/BE0101E2_20260309-172943.csv": (";", {}, None),
    "un/WPP2017_FERT_F07_AGE_SPECIFIC_FERTILITY.csv": (",", {"population": None}, 100),
    "usa/wonder_Natality_2007-2020.txt": ("\t", {"population": None}, 300),
}


def saved(table, delimiter=",", encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(table)
    return text.getvalue().encode(encoding, errors="replace")


def each_cell(change, table):
    return [[change(cell) for cell in row] for row in table]


def with_decimal_comma(cell):
    is_number = cell.strip(" bep").replace(",", "").replace(".", "", 1).isdigit()
    return cell.translate({ord("."): ",", ord(","): "."}) if is_number else cell


def padded(table):
    width = max(map(len, table)) + 2
    return [["", *row, *[""] * (width - len(row))] for row in table]


WAYS = {
    "utf-16 with tabs": lambda table: saved(table, "\t", "utf-16"),
    "windows code page": lambda table: saved(table, ";", "cp1252"),
    "decimal commas": lambda table: saved(each_cell(with_decimal_comma, table), ";", "utf-8-sig"),
    "all quoted, old line ends": lambda t: saved(t, quoting=csv.QUOTE_ALL, lineterminator="\r"),
    "upper case": lambda table: saved(each_cell(str.upper, table)),
    "lower case": lambda table: saved(each_cell(str.lower, table)),
    "title rows": lambda table: saved([["My extract"], ["Saved on", "2024-01-01"], [], *table]),
    "empty rows": lambda table: saved([line for row in table for line in (row, ["", ""])]),
    "empty columns": lambda table: saved(padded(table)),
    "workbook": lambda table: workbook(Sheet1=each_cell(typed, table)),
}


@cache
def sample(file):
    delimiter, _, lines = SAMPLES[file]
    with real(f"national/{file}").open(encoding="utf-8-sig", newline="") as stream:
        table = list(csv.reader(stream, delimiter=delimiter))[:lines]
    return table, facts(file, saved(table, delimiter))


def facts(file, content, encoding=None):
    key = ("population", "measure", "year", "age", "age_width", "age_kind", "flags")
    found = values(read(content, name=file, encoding=encoding, **SAMPLES[file][1]), *key)
    return {(population.lower(), *rest): value for (population, *rest), value in found.items()}


@pytest.mark.parametrize(("file", "way"), sampled(itertools.product(SAMPLES, WAYS)))
def test_the_same_facts(file, way):
    table, expected = sample(file)
    assert facts(file, WAYS[way](table), "cp1252" if "code page" in way else None) == expected


@pytest.mark.parametrize("file", ["ireland/VSA04.px", "eurostat/demo_frate_CZ_raw.json"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_structured_formats_in_other_encodings_and_line_ends(file, encoding):
    path = real(f"national/{file}")
    again = path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding)
    key = ("year", "age", "age_width", "age_kind")
    assert values(read(again), *key) == values(read(path.read_bytes()), *key)


@nightly
def test_zipped_and_gzipped_under_any_name(source):
    zipped, gzipped = source.folder / "a.dat", source.folder / "c"
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("b", real("national/denmark/FOD.csv").read_bytes())
        archive.writestr("README.txt", "Births, as downloaded.\n")
    gzipped.write_bytes(gzip.compress(real("national/denmark/BEFOLK2.csv").read_bytes()))
    source.add(zipped, gzipped, population="DK")
    yield Night()
    tfr = source.one("select tfr from period_indicators where year = 2019")
    assert tfr == pytest.approx(1.695, abs=0.0005)


def test_a_mutated_hfd_file_gives_facts_or_a_message(tmp_path):
    content = write_hfd(tmp_path / "rates.txt", years=[2000]).read_bytes()
    outcomes = outcomes_of_mutating(
        content, 150, lambda spoilt: read_document(Document("SWEasfrRR.txt", spoilt), ReadOptions())
    )
    assert outcomes == {"facts", "message"}
