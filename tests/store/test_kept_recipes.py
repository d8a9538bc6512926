"""A table is read by the recipe in the warehouse's recipes/, which the user can see and change."""

import shutil
import tomllib

import pytest

import tempo_sql
from tempo_sql.commands import reader
from tests.helpers import one, rows, run, triangular
from tests.nights import Night, nightly

TFRS = "select year, round(tfr, 6) from period_indicators order by year"


def write_table(file, years, last_age="49"):
    """Rates per 1,000 with a TFR of 2, a year to a column."""
    ages = [*map(str, range(15, 49)), last_age]
    lines = ["Fertility rates per 1000 women", ",".join(["Age", *map(str, years)])]
    for age, label in enumerate(ages, start=15):
        lines.append(",".join([label, *(f"{1000 * triangular(year, age):g}" for year in years)]))
    file.parent.mkdir(exist_ok=True)
    file.write_text("\n".join(lines) + "\n")
    return file


def _one_table(folder):
    tempo_sql.load(write_table(folder / "rates.csv", [2000, 2001]), source="s", population="XX")


@pytest.fixture
def table(restored):
    return restored(_one_table) / "rates.csv"


def kept(table):
    (recipe,) = (table.parent / "warehouse" / "recipes").iterdir()
    return recipe


def test_the_ledger_accounts_for_every_number(table):
    assert rows("select outcome, numbers from ledger") == [("used", 70)]
    trial = run("load", table, "--source", "s", "--population", "XX", "--dry-run")
    assert "70 numbers: 70 used" in trial.stdout


def test_next_years_file_is_read_by_the_kept_recipe_and_nothing_is_guessed(table, monkeypatch):
    before = kept(table).read_text()
    monkeypatch.setattr("tempo_sql.readers.tables.propose.propose", None)
    write_table(table, [2000, 2001, 2002])
    assert tempo_sql.refresh().outcome == "done"
    assert (rows(TFRS), kept(table).read_text()) == ([(2000, 2), (2001, 2), (2002, 2)], before)


def test_a_file_that_no_longer_fits_names_the_cell_and_keeps_the_last_good_data(table):
    write_table(table, [2000, 2001, 2002], last_age="49 and over")
    assert "rates.csv, line 37" in (message := tempo_sql.refresh().failures["s"])
    assert "'49 and over'" in message
    assert rows(TFRS) == [(2000, 2), (2001, 2)]
    notes = tempo_sql.load(table, source="s", population="XX").notes
    assert "The kept recipe no longer fits" in " ".join(notes)
    assert len(rows(TFRS)) == 3


def test_an_edit_takes_effect_and_outlives_a_load_and_the_database(table):
    kept(table).write_text(kept(table).read_text().replace("per = 1000", "per = 1025"))
    assert run("status", "--check").exit_code == 1
    assert tempo_sql.refresh().sources == ["s"]
    tempo_sql.load(write_table(table, [2000, 2001, 2002]), source="s", population="XX")
    (table.parent / "warehouse" / "tempo.duckdb").unlink()
    tempo_sql.refresh()
    assert one("select max(tfr) from period_indicators") == pytest.approx(2 / 1.025)
    tempo_sql.remove("s")
    assert "1025" in kept(table).read_text()


def test_a_flag_wins_and_leaves_no_trace_once_it_is_dropped(table):
    tempo_sql.load(table, source="s", population="XX", age_definition="reached")
    assert rows("select distinct shape from lexis_fact") == [("vertical",)]
    tempo_sql.load(table, source="s", population="XX")
    assert rows("select distinct shape from lexis_fact") == [("square",)]
    tempo_sql.remove("s")
    assert list((table.parent / "warehouse" / "recipes").iterdir()) == []


def test_a_refused_files_recipe_can_be_saved_mended_and_loaded(tmp_path, warehouse):
    file, recipe = write_table(tmp_path / "rates.csv", [2000]), tmp_path / "mine.toml"
    trial = run("load", file, "--source", "s", "--dry-run")
    assert (trial.exit_code, tomllib.loads(trial.stdout)["table"][0]["population"]) == (1, "?")
    assert not warehouse.exists()
    recipe.write_text(trial.stdout.replace('"?"', '"XX"'))
    assert run("load", file, "--source", "s", "--recipe", recipe).exit_code == 0
    recipe.unlink()
    moved = shutil.move(warehouse, tmp_path / "moved")
    assert tempo_sql.refresh(warehouse=moved, force=True).outcome == "done"
    assert rows("select population, round(tfr, 6) from period_indicators", moved) == [("XX", 2)]


@nightly
def test_next_years_file_in_a_folder_takes_after_this_years(source):
    write_table(source.folder / "rates_2000.csv", [2000])
    source.add(source.folder, population="XX")
    yield Night()
    (recipe,) = source.folder.parent.glob(f"recipes/{source.name}-*")
    recipe.write_text(recipe.read_text().replace("per = 1000", "per = 1025"))
    write_table(source.folder / "rates_2001.csv", [2001])
    yield Night()
    assert source.rows(TFRS) == [(2000, 1.95122), (2001, 1.95122)]
    yield Night()
    assert not source.has_changed


def test_a_reader_that_breaks_down_fails_only_its_source(table, monkeypatch):
    monkeypatch.setattr(reader, "read_document", lambda *_: [][0])
    assert "rates.csv: could not be read (IndexError" in tempo_sql.refresh(force=True).failures["s"]
