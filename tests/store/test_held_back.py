"""A series that fails an audit waits alone, until it is mended or accepted."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import tempo_sql
from tempo_sql.store import audits
from tests.helpers import CHECKOUT, loaded_together, one, rows, run
from tests.store.deliveries import save

AGES = np.arange(15, 50)
BELL = np.exp(-(((AGES - 30) / 5.5) ** 2) / 2)
HELD = "select population, since_run, audit from held_back order by all"
LAST_YEARS = "select population, max(year) from period_indicators group by all order by all"


def districts(count=6, births=20_000, last_year=2023):
    """Each has a TFR of 1.6, but for chance."""
    drawn = np.random.default_rng(0).poisson(births * BELL / BELL.sum(), (count, 6, len(AGES)))
    district, year, age = (index.ravel() for index in np.indices(drawn.shape))
    table = pd.DataFrame({"population": [f"D{n}" for n in district], "year": 2018 + year})
    table = table.assign(age=AGES[age], births=drawn.ravel() * 1.0, exposure=births / 1.6)
    return table[table.year <= last_year]


def times(table, column, factor, where):
    return table.assign(**{column: table[column].mask(table.eval(where), table[column] * factor)})


def _to_2022(folder):
    save(districts(last_year=2022), folder / "x.csv")
    tempo_sql.load(folder / "x.csv", source="o")


def _d1_doubled_and_d2_gone(folder):
    _to_2022(folder)
    table = times(districts(), "births", 2, "population == 'D1' and year == 2023")
    save(table[table.population != "D2"], folder / "x.csv")
    result = run("refresh")
    assert (result.exit_code, "--accept o/D1" in result.stderr) == (3, True), result.stderr


@pytest.fixture
def file(restored, monkeypatch):
    return restored(_to_2022, monkeypatch) / "x.csv"


@pytest.fixture
def spoilt(restored, monkeypatch):
    return restored(_d1_doubled_and_d2_gone, monkeypatch) / "x.csv"


def test_it_keeps_its_last_good_figures_with_a_flag_while_the_rest_go_ahead(spoilt, tmp_path):
    assert rows(HELD) == [("D1", 2, "new_year"), ("D2", 2, "lost_years")]
    assert [year for _, year in rows(LAST_YEARS)] == [2023, 2022, 2022, 2023, 2023, 2023]
    flagged = """select population, bool_and(coalesce(flags, '') like '%held_back%') from indicators
        group by all having bool_or(flags like '%held_back%') order by all"""
    assert rows(flagged) == [("D1", True), ("D2", True)]
    status = run("status", "--check")
    assert (status.exit_code, "o/D2 is held back: D2 lost years" in status.stdout) == (1, True)
    tempo_sql.export(tmp_path / "out", format="csv")
    assert "D1 in 2023 cannot follow" in (tmp_path / "out" / "held_back.csv").read_text()


def test_it_stays_held_back_each_night_until_it_is_mended(spoilt):
    assert tempo_sql.refresh().outcome == "partly_failed"
    table = times(districts(), "births", 2, "population == 'D1' and year == 2023")
    save(table, spoilt)
    assert tempo_sql.refresh().outcome == "partly_failed"
    assert rows(HELD) == [("D1", 2, "new_year")]
    save(districts(), spoilt)
    assert tempo_sql.refresh().outcome == "done"
    assert (rows(HELD), one("select count(*) from store.set_aside_facts")) == ([], 0)
    assert one("select count(*) from period_indicators where flags like '%held_back%'") == 0
    assert {year for _, year in rows(LAST_YEARS)} == {2023}


def test_one_series_is_accepted_alone_and_without_its_file_changing(spoilt):
    result = run("refresh", "--accept", "o/D2")
    assert (result.exit_code, "Warning: o: D2 lost years" in result.stdout) == (3, True)
    assert rows(HELD) == [("D1", 2, "new_year")]
    assert "D2" not in dict(rows(LAST_YEARS))


def test_accepting_a_source_lists_every_change_and_lets_in_no_figure_that_cannot_be(file):
    table = times(districts(), "births", 2, "population in ('D0', 'D1') and year == 2023")
    save(times(table, "exposure", 0.001, "population == 'D3' and year == 2023"), file)
    result = run("load", file, "--source", "o", "--accept")
    assert result.exit_code == 3
    assert all(f"Warning: o: {name} in 2023 cannot" in result.stdout for name in ("D0", "D1"))
    assert rows(HELD) == [("D3", 2, "impossible_rate")]

    assert run("load", file, "--source", "o", "--accept", "o/D3").exit_code == 0
    flags = "select flags from indicators where indicator = 'tfr' and value > 1000"
    assert "unreliable" in one(flags)
    save(times(pd.read_csv(file), "births", 1.01, "population == 'D3' and year == 2018"), file)
    assert tempo_sql.refresh().outcome == "done"


def test_a_change_that_many_share_holds_back_the_whole_source(file):
    save(times(districts(), "births", 2, "population != 'D5' and year == 2023"), file)
    result = run("refresh")
    assert (result.exit_code, "add --accept o." in result.stderr) == (1, True)
    assert (rows(HELD), {year for _, year in rows(LAST_YEARS)}) == ([], {2022})


def test_a_new_population_is_compared_with_the_others(file):
    table = districts(8, last_year=2022)
    save(times(table, "births", 3, "population == 'D7'"), file)
    assert "D7 is new, and its TFR of 4.79" in tempo_sql.refresh().failures["o"]
    assert list(dict(rows(LAST_YEARS)))[-1] == "D6"


def test_what_chance_hides_in_each_district_shows_in_their_sum(tmp_path, warehouse):
    table = districts(40, births=300)
    cases = {
        "sound": table,
        "short": times(table, "births", 11 / 12, "year == 2023"),
        "revised": times(table, "births", 0.91, "year in (2019, 2020)"),
    }
    for name in cases:
        save(table[table.year < 2023], tmp_path / f"{name}.csv")
    loaded_together(warehouse, {name: [tmp_path / f"{name}.csv"] for name in cases})
    for name, delivered in cases.items():
        save(delivered, tmp_path / f"{name}.csv")
    failures = tempo_sql.refresh(dry_run=True).failures
    assert list(failures) == ["revised", "short"]
    assert "The sum of 40 small series in 2023 may lack a month" in failures["short"]
    assert "40 series together have 2 years revised" in failures["revised"]


def test_where_months_are_loaded_they_decide_whether_a_year_is_short(tmp_path, warehouse):
    whole = districts(1, births=60_000)
    cut = times(whole, "births", 11 / 12, "year == 2023")

    def months(table):
        years = table.groupby(["population", "year"], as_index=False).births.sum()
        by_month = years.merge(pd.Series(range(1, 13), name="month"), how="cross")
        return by_month.assign(births=(by_month.births / 12).round() + by_month.month)

    for name, counted in {"fell": cut, "short": whole}.items():
        save(whole[whole.year < 2023], tmp_path / f"{name}.csv")
        save(months(counted), tmp_path / f"{name} months.csv")
    names = ("fell", "short")
    loaded_together(
        warehouse, {n: [tmp_path / f"{n}.csv", tmp_path / f"{n} months.csv"] for n in names}
    )
    for name in names:
        save(cut, tmp_path / f"{name}.csv")
    failures = tempo_sql.refresh(dry_run=True).failures
    assert list(failures) == ["short"]
    assert "(audit months_disagree)" in failures["short"]


def test_the_manuals_merger_goes_from_the_alarm_to_one_unbroken_series(tmp_path, monkeypatch):
    manual = (CHECKOUT / "docs" / "audits.md").read_text("utf-8")
    section = manual.partition("## Two municipalities merge")[2].partition("\n## ")[0]
    alarm, commands = re.findall(r"(?s)```\w+\n(.*?)```", section)[:2]
    monkeypatch.chdir(tmp_path)
    names = {"D0": "Upton", "D1": "Downton"}
    table = districts(4).replace({"population": names})
    save(table[table.year < 2023], "districts.csv")
    tempo_sql.load("districts.csv", source="office")
    merged = table.replace({"population": dict.fromkeys(names.values(), "Twinton")})
    save(merged.groupby(["population", "year", "age"], as_index=False).sum(), "districts.csv")
    assert run("refresh").stderr.startswith(alarm.partition("…")[0])
    assert [name for name, *_ in rows(HELD)] == ["Downton", "Upton"]
    for command in commands.splitlines():
        assert run(*shlex.split(command, comments=True)[1:]).exit_code == 0
    assert rows(HELD) == []
    assert one("select count(tfr) from period_indicators where population = 'Twinton'") == 6


def test_a_sum_never_shrinks_or_counts_twice_while_a_part_is_held_back(tmp_path):
    def delivered(table, **options):
        save(table, tmp_path / "x.csv")
        tempo_sql.refresh(**options)
        return dict(rows(nation))

    table = districts(4)
    nation = "select year, births from period_indicators where population = 'N' and births > 0"
    whole = table[table.year < 2023].groupby("year").births.sum().to_dict()
    save(table[table.year < 2023], tmp_path / "x.csv")
    tempo_sql.load(tmp_path / "x.csv", source="o", parent="N")
    assert delivered(table[table.population != "D3"]) == whole

    merged = table.replace({"population": {"D2": "M", "D3": "M"}})
    merged = merged.groupby(["population", "year", "age"], as_index=False).sum()
    assert delivered(merged) == {}
    assert (
        delivered(merged, accept=["o/D2", "o/D3"]) == table.groupby("year").births.sum().to_dict()
    )


def test_accepting_a_parent_lets_in_its_parts_though_the_source_has_a_slash(tmp_path, monkeypatch):
    save(districts(2), tmp_path / "x.csv")
    tempo_sql.load(tmp_path / "x.csv", source="de/o", parent="N")
    of_the_sum = audits.Offence("de/o", "N", "invented", "N is wrong", True)
    monkeypatch.setattr(audits, "of_sources", lambda draft: {"de/o": [of_the_sum]})
    save(times(districts(2), "births", 1.02, "population == 'D1'"), tmp_path / "x.csv")
    tempo_sql.refresh()
    assert rows(HELD) == [("D1", 2, "invented")]
    assert tempo_sql.refresh(accept="de/o/N").outcome == "done"
    assert rows(HELD) == []


def test_a_list_of_parts_that_is_cut_short_is_refused(file):
    members = file.with_name("members.csv")
    members.write_text("population,parent\n" + "".join(f"D{n},N\n" for n in range(6)))
    tempo_sql.load(members, source="o")
    members.write_text(members.read_text().removesuffix("D5,N\n"))
    assert "D5 is no longer a part of N (audit lost_parts)" in tempo_sql.refresh().failures["o"]
