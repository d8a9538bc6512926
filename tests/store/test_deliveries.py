"""One series as a nightly job finds it, night after night."""

import re
import shutil

import pytest

import tempo_sql
from tests.helpers import CHECKOUT, by_hand, one, revised, rows, run, triangular, write_hfd
from tests.nights import Night, nightly
from tests.real_data import real

DELIVERIES = CHECKOUT / "tests" / "faults" / "deliveries"
TFR_2023 = "select round(tfr, 3) from period_indicators where year = 2023"


def deliver(name, file):
    return shutil.copyfile(DELIVERIES / f"{name}.csv", file)


def _to_2022(folder):
    deliver("to2022", folder / "rates.csv")
    tempo_sql.load(folder / "rates.csv", source="office", population="XX")


def _to_2023(folder):
    deliver("full", folder / "rates.csv")
    assert run("refresh").exit_code == run("status", "--check").exit_code == 0


@pytest.fixture
def full(restored):
    return restored(_to_2022, _to_2023) / "rates.csv"


@nightly
@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("cut_2023_age33", "TFR in 2023 from 1.599 to none"),
        ("zero_2023", "TFR from 1.599 to 0.000"),
    ],
)
def test_a_bad_delivery_is_named_and_kept_out(source, name, message):
    source.add(file := deliver("full", source.folder / "rates.csv"), population="XX")
    yield Night()
    deliver(name, file)
    yield Night(fails=True)
    assert message in source.failure
    assert source.one(TFR_2023) == 1.599


def test_a_bad_delivery_fails_the_refresh_and_the_monitor(full):
    deliver("doubled", full)
    result = run("refresh")
    assert (result.exit_code, "TFR from 1.599 to 3.19" in result.stderr) == (1, True), result.stderr
    status = run("status", "--check")
    assert (status.exit_code, "The last refresh failed. office: XX" in status.stdout) == (1, True)
    assert one(TFR_2023) == 1.599


@nightly
def test_a_bad_first_delivery_of_a_year_does_not_keep_the_good_one_out(source):
    source.add(file := deliver("to2022", source.folder / "rates.csv"), population="XX")
    yield Night()
    for name in ("cut_2023_age33", "zero_2023"):
        deliver(name, file)
        yield Night(fails=True)
        assert source.rows(TFR_2023) == []
    deliver("full", file)
    yield Night()
    assert source.one(TFR_2023) == 1.599


def test_a_dry_run_shows_changes_and_audits_and_touches_nothing(files, warehouse):
    def folder():
        paths = [warehouse, *warehouse.rglob("*")]
        return {path: path.stat().st_mtime_ns for path in paths}

    write_hfd(files["a"], revised)
    write_hfd(files["b"], years=range(2001, 2008), date="01/06/2019")
    before = folder()
    result = run("refresh", "--dry-run")
    assert result.exit_code == 3
    assert "SWE 2007: TFR 2.000 -> 1.900" in result.stdout
    assert "(audit lost_years)" in result.stderr
    assert "2019-06-01, and the stored one is of 2020-06-01 (audit older_release)" in result.stderr
    assert folder() == before


def test_a_load_by_hand_is_refused_until_its_changes_are_accepted(full):
    deliver("doubled", full)
    refused = run("load", full, "--source", "office", "--population", "XX")
    assert (refused.exit_code, "add --accept office" in refused.stderr) == (1, True)
    assert one(TFR_2023) == 1.599
    result = run("load", "--accept", full, "--source", "office", "--population", "XX")
    assert result.exit_code == 0
    assert "Warning: office: XX in 2023 is revised beyond reason" in result.stdout
    assert one(TFR_2023) == pytest.approx(2 * 1.599, abs=0.002)


def test_a_bad_delivery_that_was_let_in_is_undone_as_the_manual_says(full):
    manual = (CHECKOUT / "docs" / "refresh.md").read_text("utf-8")
    section = manual.partition("## Undoing a bad delivery")[2].partition("\n## ")[0]
    find, command, check = re.findall(r"(?s)```\w+\n(.*?)```", section)
    deliver("doubled", full)
    assert tempo_sql.refresh(accept="office").run_id == 3

    assert rows(find)[0][0] == 3
    deliver("full", full)
    assert run(*command.split()[1:]).exit_code == 0
    assert rows(check) == []
    assert rows(check.replace("(2)", "(3)")) != []
    assert one(TFR_2023) == 1.599
    assert run("status", "--check").exit_code == 0


def test_a_changed_formula_is_not_blamed_on_the_delivery_that_comes_with_it(file, warehouse):
    with by_hand(warehouse) as connection:
        connection.execute(
            """update store.age_specific_rates set rate = 2 * rate;
            update store.series set fingerprint = 'hashed otherwise';
            update store.state set value = 'other code' where name in ('signature', 'defined_by')"""
        )
    write_hfd(file, revised)
    assert tempo_sql.refresh().outcome == "done"
    assert one("select max(new_value) from revisions where run_id = 2 and indicator = 'tfr'") == (
        pytest.approx(1.9)
    )


@nightly
@pytest.mark.parametrize("is_file_gone", [False, True])
def test_counts_that_give_way_to_newer_rates_are_not_lost_but_a_file_of_them_is(
    source, is_file_gone
):
    folder = source.folder
    births = write_hfd(folder / "births.txt", lambda y, a: 9e4 * triangular(y, a), kind="births")
    write_hfd(folder / "women.txt", lambda *_: 9e4, kind="exposure")
    write_hfd(folder / "rates.txt")
    source.add(folder)
    yield Night()
    write_hfd(folder / "rates.txt", revised, date="01/06/2021")
    if is_file_gone:
        births.unlink()
    yield Night(fails=is_file_gone)
    assert not is_file_gone or "births in 2007 from 180,000 to none" in source.failure


@nightly
def test_hfds_release_of_2025_may_follow_that_of_2014_but_not_the_reverse(source):
    """Bulgaria has the largest revision, Iceland the fewest births, Taiwan the wildest years."""

    def release(year):
        lines = real(f"hfd/all-{year}/asfrRR.txt").read_bytes().split(b"\n")
        chosen = [line for line in lines[3:] if line.split()[:1] in ([b"BGR"], [b"ISL"], [b"TWN"])]
        (source.folder / "asfrRR.txt").write_bytes(b"\n".join([*lines[:3], *chosen, b""]))
        return source.folder / "asfrRR.txt"

    source.add(release(2014))
    yield Night()
    release(2025)
    yield Night()
    assert source.has_changed
    release(2014)
    yield Night(fails=True)
    assert "older release" in source.failure
