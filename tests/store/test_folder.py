"""The same tempo.toml and files give the same figures, wherever the folder stands."""

import shutil
import tomllib
from pathlib import Path

import pytest
import tomlkit

import tempo_sql
from tests.helpers import loaded_together, rows, run, triangular, write_hfd

TFRS = "select year, round(tfr, 6) from period_indicators order by year"


def write_plain(file, tfr, years):
    """Undated, so only tempo.toml can say which of two is the newer."""
    file.parent.mkdir(parents=True, exist_ok=True)
    lines = [f"A,{y},{a},1,{triangular(y, a) * tfr / 2}" for y in years for a in range(15, 50)]
    file.write_text("\n".join(["population,year,age,age_width,rate", *lines]))
    return file


def fresh_build(warehouse):
    copy = warehouse.with_name("fresh")
    shutil.copytree(warehouse, copy, ignore=shutil.ignore_patterns("*.duckdb"))
    assert tempo_sql.refresh(warehouse=copy).outcome == "done"
    return rows(TFRS, copy)


def test_a_superseded_input_may_be_deleted_and_the_folder_moved(warehouse):
    old, new = (write_hfd(warehouse / f"{year}.txt", date=f"01/06/{year}") for year in (2020, 2021))
    tempo_sql.load(old)
    tempo_sql.load(new)
    old.unlink()
    moved = warehouse.rename(warehouse.with_name("moved"))
    assert tempo_sql.refresh(warehouse=moved).outcome == "unchanged"
    assert tempo_sql.refresh(warehouse=moved, force=True).outcome == "done"
    assert run("status", "--check", "--warehouse", moved).exit_code == 0


def _two_together(folder):
    files = [write_plain(folder / "warehouse" / f"{y}.csv", 2, [y, y + 1]) for y in (2000, 2001)]
    tempo_sql.load(files, source="s")


@pytest.mark.parametrize("left_out", ["nothing", "*.duckdb"])
def test_files_that_came_together_must_agree_in_a_copy_too(restored, left_out):
    warehouse = restored(_two_together) / "warehouse"
    copy = warehouse.with_name("copy")
    shutil.copytree(warehouse, copy, ignore=shutil.ignore_patterns(left_out))
    write_plain(copy / "2001.csv", 2.02, [2001, 2002])
    assert "disagrees" in tempo_sql.refresh(warehouse=copy).failures["s"]


def _one_after_the_other(folder):
    for name, tfr in (("a", 2), ("b", 2.02)):
        tempo_sql.load(write_plain(folder / f"warehouse/{name}.csv", tfr, [2000, 2001]), source="s")


def test_the_order_of_tempo_toml_says_which_input_is_newer(restored):
    warehouse = restored(_one_after_the_other) / "warehouse"
    assert rows(TFRS) == [(2000, 2.02), (2001, 2.02)]
    config = tomllib.loads((warehouse / "tempo.toml").read_text())
    config["sources"]["s"].reverse()
    (warehouse / "tempo.toml").write_text(tomlkit.dumps(config))
    assert run("status", "--check").exit_code == 1
    tempo_sql.refresh()
    assert rows(TFRS) == fresh_build(warehouse) == [(2000, 2), (2001, 2)]


def test_loading_a_file_again_brings_back_what_it_no_longer_replaces(restored):
    warehouse = restored(_one_after_the_other) / "warehouse"
    tempo_sql.load(write_plain(warehouse / "b.csv", 2.02, [2001]), source="s")
    assert rows(TFRS) == fresh_build(warehouse) == [(2000, 2), (2001, 2.02)]
    assert tempo_sql.refresh().outcome == "unchanged"


def test_a_link_is_followed_to_where_it_leads_today(tmp_path):
    link = tmp_path / "latest.csv"
    link.symlink_to(write_plain(tmp_path / "first.csv", 2, [2000]))
    tempo_sql.load(link, source="s")
    link.unlink()
    link.symlink_to(write_plain(tmp_path / "second.csv", 2, [2000, 2001]))
    tempo_sql.refresh()
    assert rows(TFRS) == [(2000, 2), (2001, 2)]


def _a_folder_and_a_file(folder):
    for name, year in (("a/2000/rates", 2000), ("a/2001/rates", 2001), ("b", 2010)):
        write_plain(folder / f"{name}.csv", 2, [year])
    loaded_together(folder / "warehouse", {"a": [folder / "a"], "b": [folder / "b.csv"]})


@pytest.mark.parametrize("closed", ["a", "a/2001"])
def test_a_folder_that_cannot_be_listed_fails_its_own_source(restored, monkeypatch, closed):
    home = restored(_a_folder_and_a_file)
    write_plain(home / "b.csv", 2, [2010, 2011])

    def refusing(folder, listing=Path.iterdir):  # root may read anything, whatever its mode
        if folder == home / closed:
            raise PermissionError(13, "Permission denied", str(folder))
        return listing(folder)

    monkeypatch.setattr(Path, "iterdir", refusing)
    result = tempo_sql.refresh()
    assert f"{closed}: cannot be read (Permission denied)" in result.failures["a"]
    assert (result.outcome, len(rows(TFRS))) == ("partly_failed", 4)


def test_a_refresh_of_a_mistyped_folder_fails_and_makes_nothing(warehouse):
    result = run("refresh")
    assert (result.exit_code, "There is no warehouse" in result.stderr) == (1, True)
    assert not warehouse.exists()
