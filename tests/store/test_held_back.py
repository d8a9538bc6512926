"""A series that fails an audit waits alone, until it is mended or accepted."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import tempo_sql
from tests.helpers import CHECKOUT, one, rows, run
from tests.nights import Night, nightly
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
    table = times(districts(), "births", 2, "population == 'D1' and year == 2023")
    save(table[table.population != "D2"], folder / "x.csv")
    result = run("refresh")
    assert (result.exit_code, "--accept o/D1" in result.stderr) == (3, True), result.stderr


@pytest.fixture
def file(restored):
    return restored(_to_2022) / "x.csv"


@pytest.fixture
def spoilt(restored):
    return restored(_to_2022, _d1_doubled_and_d2_gone) / "x.csv"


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


@nightly
def test_a_new_population_is_compared_with_the_others(source):
    source.add(file := save(districts(last_year=2022), source.folder / "x.csv"))
    yield Night()
    save(times(districts(8, last_year=2022), "births", 3, "population == 'D7'"), file)
    yield Night(fails=True)
    assert "D7 is new, and its TFR of 4.79" in source.failure
    assert list(dict(source.rows(LAST_YEARS)))[-1] == "D6"


@nightly
@pytest.mark.parametrize(
    ("factor", "where", "message"),
    [
        (1, "year == 2023", None),
        (11 / 12, "year == 2023", "The sum of 40 small series in 2023 may lack a month"),
        (0.91, "year in (2019, 2020)", "40 series together have 2 years revised"),
    ],
    ids=["sound", "short", "revised"],
)
def test_what_chance_hides_in_each_district_shows_in_their_sum(source, factor, where, message):
    table = districts(40, births=300)
    source.add(file := save(table[table.year < 2023], source.folder / "x.csv"))
    yield Night()
    save(times(table, "births", factor, where), file)
    yield Night(fails=bool(message))
    assert not message or message in source.failure


@nightly
@pytest.mark.parametrize("is_short", [False, True])
def test_where_months_are_loaded_they_decide_whether_a_year_is_short(source, is_short):
    whole = districts(1, births=60_000)
    cut = times(whole, "births", 11 / 12, "year == 2023")
    years = (
        (whole if is_short else cut).groupby(["population", "year"], as_index=False).births.sum()
    )
    months = years.merge(pd.Series(range(1, 13), name="month"), how="cross")
    months = months.assign(births=(months.births / 12).round() + months.month)
    file = save(whole[whole.year < 2023], source.folder / "x.csv")
    source.add(file, save(months, source.folder / "months.csv"))
    yield Night()
    save(cut, file)
    yield Night(fails=is_short)
    assert not is_short or "(audit months_disagree)" in source.failure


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


@nightly
def test_a_sum_never_shrinks_or_counts_twice_while_a_part_is_held_back(source):
    table = districts(4)
    nation = "select year, births from period_indicators where population = 'N' and births > 0"
    whole = table[table.year < 2023].groupby("year").births.sum().to_dict()
    source.add(file := save(table[table.year < 2023], source.folder / "x.csv"), parent="N")
    yield Night()
    save(table[table.population != "D3"], file)
    yield Night(fails=True)
    assert dict(source.rows(nation)) == whole

    merged = table.replace({"population": {"D2": "M", "D3": "M"}})
    save(merged.groupby(["population", "year", "age"], as_index=False).sum(), file)
    yield Night(fails=True)
    assert source.rows(nation) == []
    yield Night(accept=["D2", "D3"])
    assert dict(source.rows(nation)) == table.groupby("year").births.sum().to_dict()


@nightly
def test_a_list_of_parts_that_is_cut_short_is_refused(source):
    members = source.folder / "members.csv"
    members.write_text("population,parent\n" + "".join(f"D{n},N\n" for n in range(6)))
    source.add(save(districts(last_year=2022), source.folder / "x.csv"), members)
    yield Night()
    members.write_text(members.read_text().removesuffix("D5,N\n"))
    yield Night(fails=True)
    assert "D5 is no longer a part of N (audit lost_parts)" in source.failure
