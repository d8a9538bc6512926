"""HFD files as they arrive: renamed, zipped, saved again, cut off or wrong."""

import gzip
import zipfile

import pytest

import tempo_sql
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.readers import documents
from tempo_sql.readers.hfd import read_hfd
from tests.helpers import one, rows, run, triangular, write_hfd
from tests.nights import Night, nightly
from tests.real_data import real


@pytest.fixture
def file(tmp_path):
    return write_hfd(tmp_path / "in" / "renamed.dat")


def test_a_renamed_file_is_known_by_its_title(with_tfr):
    loaded = with_tfr[2]  # from rates.txt, with no options
    assert rows("select source, population, name, iso_code from populations", loaded) == [
        ("hfd", "SWE", "Sweden", "SWE")
    ]
    assert rows("select tfr, mac from period_indicators where year = 2003", loaded) == [
        pytest.approx((2, 30.5))
    ]
    assert rows("select age, age_kind, line from lexis_fact limit 1", loaded) == [
        (12, "open_below", 4)
    ]


RESAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "upper case": lambda text: text.upper().encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "commas": lambda text: text.replace("  ", ",").encode(),
    "semicolons and decimal commas": lambda text: (
        text.replace("  ", ";").replace(".", ",").encode()
    ),
    "a title and empty rows": lambda text: (
        "My copy\n\n" + text.replace("\n2001", "\n\n2001")
    ).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@nightly
def test_a_file_saved_again_gives_the_same_figures(source):
    original = write_hfd(source.folder / "renamed.dat").read_text()
    for number, resave in enumerate(RESAVED.values()):
        text = original.replace("Sweden", f"Land {number}")
        (source.folder / f"L{'ABCDEFGHIJK'[number]}XasfrRR.txt").write_bytes(resave(text))
    source.add(source.folder)
    yield Night()
    assert source.rows("select count(*), min(tfr), max(tfr) from period_indicators") == [
        pytest.approx((8 * (len(RESAVED) + 1), 2, 2))
    ]


def replace_line(text, number, line):
    lines = text.splitlines()
    lines[number - 1] = line
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("damage", "expected"),
    [
        (lambda text: "", "is empty"),
        (lambda text: "\n<!DOCTYPE html><html>Log in</html>", "login"),
        (lambda text: text.split("\n")[0], "cut off"),
        (lambda text: "\n".join(text.split("\n")[:3]), "cut off"),
        (lambda text: text[: text.index("2007  30") + 7], "line 330: has 2 values"),
        (lambda text: text[: text.index("2007  30")], "line 329: is cut off"),
        (lambda text: replace_line(text, 20, "2000 28 -0.1"), "line 20: '-0.1' is negative"),
        (lambda text: replace_line(text, 20, "2000 28 nan"), "line 20: 'nan' is not a number"),
        (lambda text: replace_line(text, 20, "2000 28 0.1x"), "line 20: '0.1x' is not a number"),
        (lambda text: replace_line(text, 20, "20O0 28 0.1"), "line 20: '20O0' is not a year"),
        (
            lambda text: replace_line(text, 20, "2000 27 0.1"),
            "line 20: repeats the cell of line 19",
        ),
        (lambda text: replace_line(text, 3, "Year Age Deaths"), "line 3: has an unknown layout"),
        (lambda text: replace_line(text, 2, "Last modified: soon"), "line 2: .* no date"),
        (lambda text: text.replace("Sweden", "Atlantis"), "Atlantis.*--population"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(file, warehouse, damage, expected):
    file.write_text(damage(file.read_text()))
    with pytest.raises(tempo_sql.InputError, match=expected) as raised:
        tempo_sql.load(file)
    assert str(raised.value).startswith(str(file))
    assert [path.name for path in warehouse.iterdir() if path.name != ".lock"] == []


@nightly
def test_a_missing_value_is_null_and_leaves_its_year_without_a_tfr(source):
    def rate(year, age):
        return "." if (year, age) in ((2003, 30), (2005, 52)) else triangular(year, age)

    source.add(write_hfd(source.folder / "a.txt", rate))
    yield Night()
    assert source.one("select count(*) from lexis_fact where value is null") == 2
    assert source.rows("select year from period_indicators where tfr is null") == [(2003,)]
    assert source.rows(
        "select year from period_indicators where tfr_bf_all_orders is not null"
    ) == [
        (2001,),
        (2005,),
        (2006,),
    ]
    found = source.rows("""select "check", year from findings""")
    assert {("missing_ages", 2003), ("ages_left_out", 2005), ("short_run", 2000)} <= set(found)


def test_births_wait_for_their_exposure(tmp_path):
    births = write_hfd(tmp_path / "b.txt", lambda y, a: triangular(y, a) * 1000, kind="births")
    assert "Missing exposure for SWE" in run("load", births).output
    assert "Missing exposure for SWE" in run("status").output
    assert rows("select distinct births, tfr from period_indicators") == [(2000, None)]
    assert (
        "Missing"
        not in run("load", write_hfd(tmp_path / "e.txt", lambda y, a: 1000, kind="exposure")).output
    )
    assert one("select min(tfr) from period_indicators") == pytest.approx(2)


def test_births_without_women_name_both_lines(tmp_path):
    write_hfd(tmp_path / "in/b.txt", lambda y, a: 5, kind="births")
    write_hfd(
        tmp_path / "in/e.txt", lambda y, a: 0 if (y, a) == (2000, 30) else 1000, kind="exposure"
    )
    result = run("load", tmp_path / "in")
    assert result.exit_code == 1
    assert "b.txt, line 22: 5 births at age 30 in SWE, but the exposure is zero" in result.stderr
    assert "e.txt, line 22" in result.stderr


def test_files_of_one_release_must_agree(file, tmp_path):
    other = write_hfd(
        tmp_path / "other.txt", lambda y, a: triangular(y, a) + 0.01 * ((y, a) == (2000, 30))
    )
    with pytest.raises(
        tempo_sql.InputError, match=r"other.txt, line 22: .* disagrees .*renamed.dat, line 22"
    ):
        tempo_sql.load([file, other])


@nightly
def test_a_copy_of_a_file_is_counted_once(source):
    source.add(write_hfd(source.folder / "rates.txt"), write_hfd(source.folder / "copy.txt"))
    yield Night()
    assert "kept once" in source.notes
    assert source.one("select count(*) from lexis_fact") == 8 * 44


@nightly
@pytest.mark.parametrize(("order", "said"), [(1, "replaces the older"), (-1, "is older than")])
def test_the_newer_release_wins_in_either_order(source, order, said):
    file = write_hfd(source.folder / "old.txt")
    newer = write_hfd(
        source.folder / "new.txt",
        lambda y, a: triangular(y, a) / 2,
        years=range(2001, 2010),
        date="2021-01-02",
    )
    first, second = [file, newer][::order]
    source.add(first)
    yield Night(accept=True)
    source.add(second)
    yield Night(accept=True)
    assert said in source.notes
    assert source.rows("select min(year), max(year), max(tfr) from period_indicators") == [
        pytest.approx((2001, 2009, 1))
    ]
    assert source.one("select count(*) from lexis_fact") == 9 * 44
    file.unlink()
    yield Night()
    assert not source.has_changed


def test_one_code_cannot_stand_for_two_countries(file, tmp_path):
    write_hfd(tmp_path / "in" / "other.txt", name="Norway", date="2021-01-02")
    with pytest.raises(tempo_sql.InputError, match="both Norway and Sweden"):
        tempo_sql.load(tmp_path / "in", population="MINE")


def test_an_archive_is_read_in_memory_and_its_indicator_files_are_skipped(file, tmp_path):
    with zipfile.ZipFile(tmp_path / "hfd.zip", "w") as archive:
        archive.writestr("../escaped.txt", file.read_text())
        archive.writestr("__MACOSX/._junk", "junk")
        titles = ["total fertility", "table mean ages at birth", "Crude birth", "Cumulative period"]
        for title in titles:
            archive.writestr(title, f"Sweden, {title}\nLast modified: 01/06/2020\nYear X\n")
    result = tempo_sql.load(tmp_path / "hfd.zip")
    crude, other, computed = sorted(note for note in result.notes if "skipped" in note)
    assert "total population" in crude
    assert "neither read nor computed" in other
    assert computed == "2 skipped: HFD's own indicator files, which are computed here instead."
    assert one("select count(tfr) from period_indicators") == 8
    assert not list(tmp_path.parent.rglob("escaped.txt"))


def test_archives_that_are_too_large_or_cut_off_are_refused(file, tmp_path, monkeypatch):
    packed = tmp_path / "a.gz"
    packed.write_bytes(gzip.compress(file.read_bytes())[:-30])
    with pytest.raises(tempo_sql.InputError, match="cut off or damaged"):
        tempo_sql.load(packed)
    monkeypatch.setattr(documents, "MAX_UNPACKED_BYTES", 1 << 20)
    packed.write_bytes(gzip.compress(b" " * (2 << 20)))
    with pytest.raises(tempo_sql.InputError, match="limit of 1 MiB"):
        tempo_sql.load(packed)


def test_a_period_fertility_table_holds_the_conditional_rates():
    def facts(name):
        (document,) = documents.documents_in(real(f"hfd/east-germany-2019/DEUTE{name}.txt"))
        return [table.to_pylist() for table in read_hfd(document, ReadOptions()).facts]

    assert facts("pft") == facts("mi")


def test_a_period_fertility_table_is_skipped_beside_the_conditional_rates():
    found = documents.documents_in(real("hfd/east-germany-2019"))
    table = next(document for document in found if document.name.endswith("pft.txt"))
    assert "own indicator files" in read_hfd(table, ReadOptions()).reason


@pytest.mark.parametrize("text", ['{"label": "Live births by month"}', "Census," + "1," * 5000])
def test_other_formats_with_the_words_of_a_title_are_not_hfds(text):
    assert read_hfd(documents.Document("reply", text.encode()), ReadOptions()) is None
