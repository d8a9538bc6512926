"""What a monitor sees."""

import datetime
import errno
import json
import pathlib
import shutil

import filelock
import pytest

import tempo_sql
from tempo_sql.store import last_refresh, state
from tempo_sql.store.warehouse import Warehouse
from tests.helpers import one, revised, run, write_hfd


def later(monkeypatch, **span):
    moment = state.now() + datetime.timedelta(**span)
    for module in ("state", "series", "last_refresh"):
        monkeypatch.setattr(f"tempo_sql.store.{module}.now", lambda: moment)


def problems(**options):
    return " ".join(tempo_sql.status(**options).problems)


def test_it_can_fail_on_the_age_of_the_last_good_refresh_idle_or_not(file, monkeypatch):
    check = ("status", "--check", "--max-refresh-hours", 26)
    assert "No refresh has succeeded yet" in run(*check).stdout
    assert tempo_sql.refresh().outcome == "unchanged"
    assert run(*check).exit_code == 0
    later(monkeypatch, hours=27)
    assert (run(*check).exit_code, run("status", "--check").exit_code) == (1, 0)
    tempo_sql.refresh()
    assert run(*check).exit_code == 0
    assert json.loads(run("status", "--json").stdout)["refreshed_at"] == str(state.now())


def test_a_refresh_that_fails_is_no_success(file):
    file.unlink()
    assert tempo_sql.refresh().outcome == "failed"
    assert tempo_sql.status().refreshed_at is None


def test_a_refresh_that_could_not_write_is_seen_until_one_succeeds(file, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(shutil, "copyfile", full)
        assert run("refresh", "--force").exit_code == 1
    assert one("select count(*) from refresh_runs") == 1
    assert "The last refresh failed. Cannot write" in problems()
    tempo_sql.refresh()
    assert problems() == ""


def test_so_is_one_that_could_not_even_take_the_lock(file, warehouse, monkeypatch):
    original = pathlib.Path.open

    def read_only(path, mode="r", *arguments, **options):
        if path.parent == warehouse and mode not in ("r", "rb"):
            raise OSError(errno.EROFS, "Read-only file system")
        return original(path, mode, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(pathlib.Path, "open", read_only)
        patch.setattr(
            filelock.FileLock, "acquire", lambda *_, **__: read_only(warehouse / ".lock", "w")
        )
        assert run("refresh").exit_code == 1
    assert "Read-only file system" in problems()
    tempo_sql.refresh()
    assert problems() == ""


def test_a_refresh_that_was_stopped_has_failed_but_not_one_that_is_running(file, warehouse):
    def interrupted():
        with last_refresh.locked_and_noted(Warehouse(warehouse), 0):
            assert run("refresh", "--wait", 0).exit_code == 4
            assert problems() == ""
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert "stopped before its end" in problems()


def test_a_source_is_stale_until_a_figure_changes_whatever_its_date(file, monkeypatch):
    stale = """select count(*) from findings where "check" = 'stale_source'"""
    later(monkeypatch, days=600)
    assert "hfd is stale" in problems()
    assert problems(max_age_days=700) == ""
    assert (tempo_sql.refresh().outcome, one(stale)) == ("done", 1)
    assert tempo_sql.refresh().outcome == "unchanged"

    write_hfd(file, date="01/06/2024")
    assert (tempo_sql.refresh().outcome, one(stale)) == ("done", 1)
    assert tempo_sql.status().sources[0].released_on == "2024-06-01"
    assert "hfd is stale" in problems()

    write_hfd(file, revised, date="01/06/2024")
    assert (tempo_sql.refresh().outcome, one(stale), problems()) == ("done", 0, "")


def test_it_shows_the_latest_estimate_as_an_estimate(file, tmp_path):
    """As many births a day as in the years with a TFR of 2, so the estimate is 2."""
    days = [
        (datetime.date(2005, 1, 1) + datetime.timedelta(day)).timetuple()[:2] for day in range(1277)
    ]
    lines = [
        f"SWE,{year},{month},{300 * days.count((year, month))}" for year, month in sorted(set(days))
    ]
    (tmp_path / "months.csv").write_text("\n".join(["population,year,month,births", *lines, ""]))
    tempo_sql.load(tmp_path / "months.csv", source="hfd")
    (estimate,) = tempo_sql.status().estimates
    assert (estimate.year, estimate.months_observed) == (2008, 6)
    assert estimate.tfr_lower < 2 < estimate.tfr_upper
    shown = run("status").stdout
    assert "estimated TFR" in shown
    assert f"{estimate.tfr_lower:.2f}-{estimate.tfr_upper:.2f}" in shown
