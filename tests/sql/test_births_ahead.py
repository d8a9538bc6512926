"""The forecasts of rates, women and births, on series whose past and future are known."""

import shutil

import numpy as np
import pyarrow as pa
import pytest

import tempo_sql
from tempo_sql import TempoError
from tests.helpers import one, rows

AGES = np.arange(15, 50)
SCENARIOS = """
[scenarios.rebound]
tfr = {2010 = 9, 2024 = 1.2, 2029 = 2.0}
mac = {2025 = 33}
population = "steady"

[scenarios."it's low"]
tfr = {2020 = 1}
source = "test"

[scenarios.elsewhere]
tfr = {2030 = 1}
source = "other"
"""


def schedule(tfr, mean_age):
    shares = np.exp(-((AGES + 0.5 - mean_age) ** 2) / 32)
    return tfr * shares / shares.sum()


def women_of(year):
    """Each cohort is 2 % smaller than the one before, and gains 1 % a year by migration."""
    return 1e6 * 0.98 ** (year - AGES - 1980) * 1.01 ** (AGES - 15)


def series(name, tfr, mean_age=lambda t: 30, years=range(2000, 2020), women=women_of, draw=None):
    """`tfr` and `mean_age` are functions of the years since 2019."""
    for year in years:
        expected = schedule(tfr(year - 2019), mean_age(year - 2019)) * women(year)
        births = draw(expected) if draw else expected
        for age, count, exposure in zip(AGES, births, women(year), strict=True):
            cell = {"population": name, "year": year, "age": int(age)}
            yield cell | {"births": float(count), "exposure": exposure}


def towns():
    draw = np.random.default_rng(3).poisson
    for number in range(40):
        yield from series(
            f"town{number}", lambda t: 1.6, women=lambda y: np.full(35, 60.0), draw=draw
        )
    yield from series("hamlet", lambda t: 1.6, women=lambda y: np.full(35, 1.0), draw=draw)


CELLS = [
    *series("steady", lambda t: 1.6),
    *series("postponing", lambda t: 1.2, lambda t: 27 + 0.15 * t),
    *series("late", lambda t: 1.2, lambda t: 32 + 0.15 * t),
    *series("transition", lambda t: 4.5 * 0.98**t),
    *series("extreme", lambda t: 0.6),
    *series("short", lambda t: 1.6, years=range(2011, 2020)),
    *series("gap", lambda t: 1.6, years=[*range(2000, 2014), *range(2015, 2020)]),
    *series("planned", lambda t: 1.6),
    *series("monthly", lambda t: 1.6),
    *series("cut", lambda t: 4.5 * 0.98**t, years=range(2000, 2015)),
    *towns(),
]
OFFICE_WOMEN = [
    {"population": "planned", "year": year, "age": int(age), "exposure": 5e5}
    for year in range(2020, 2026)
    for age in AGES
]
MONTHS = [
    {"population": "monthly", "year": year, "month": month, "births": tfr * per_child / 12}
    for year, tfr in {**dict.fromkeys(range(2015, 2020), 1.6), 2020: 1.52, 2021: 1.44}.items()
    for per_child in [schedule(1, 30) @ women_of(year)]
    for month in range(1, 13)
]


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ahead")
    (folder / "tempo.toml").write_text(SCENARIOS)
    tables = [pa.Table.from_pylist(table) for table in (CELLS + OFFICE_WOMEN, MONTHS)]
    tempo_sql.load(tables, source="test", warehouse=folder)
    return folder


def path(column, population, loaded, scenario="forecast"):
    where = f"population = '{population}' and scenario = $${scenario}$$"
    return dict(rows(f"select year, {column} from period_forecasts where {where}", loaded))


def test_a_series_with_ten_unbroken_years_gets_15_more_and_any_other_a_reason(loaded):
    assert sorted(path("tfr", "steady", loaded)) == list(range(2020, 2035))
    assert min(path("tfr", "hamlet", loaded).values()) > 0
    for population in ("short", "gap"):
        assert not path("tfr", population, loaded)
        where = f"population = '{population}' and \"check\" = 'no_forecast'"
        assert "period_forecasts" in one(f"select max(message) from findings where {where}", loaded)
    assert one("select max(year) from period_indicators where tfr is not null", loaded) == 2019


def test_rates_add_up_to_the_tfr_and_times_women_to_births(loaded):
    assert not rows(
        """from period_forecasts
        full join (
            select source, population, scenario, year, sum(rate) as t, sum(rate * women) as b,
                sum(women) as w, sum(rate * (age + 0.5)) / sum(rate) as m, min(rate) as least
            from rate_forecasts group by all
        ) using (source, population, scenario, year)
        where not coalesce(abs(tfr - t) + abs(births - b) + abs(women - w) + abs(mac - m) < 1e-4, tfr = 0)
            or least < 0""",
        loaded,
    )


def test_only_the_forecast_has_an_interval_and_it_widens(loaded):
    assert rows(
        """select distinct scenario = 'forecast', tfr between tfr_lower and tfr_upper,
            births between births_lower and births_upper
        from period_forecasts order by 1""",
        loaded,
    ) == [(False, None, None), (True, True, True)]
    widths = path("tfr_upper / tfr_lower", "steady", loaded)
    assert widths[2020] < widths[2024] < widths[2029]


def test_cohorts_age_on_with_their_migration(loaded):
    projected = (
        "select women from rate_forecasts where population = 'steady' and scenario = 'frozen'"
    )
    women = np.ravel(rows(f"{projected} and year = 2029 order by age", loaded))
    assert women[10:] == pytest.approx(women_of(2029)[10:])
    # Those who were under 15 in 2019 are taken to be as many as the 15-year-olds were.
    assert women[:10] == pytest.approx(women_of(2019)[0] * 1.01 ** np.arange(10))


def test_a_wave_of_migration_fades_to_the_usual_gain():
    def women(year):
        return np.full(35, 1e6) * (1.1 if year == 2019 else 1)

    result = tempo_sql.compute(pa.Table.from_pylist(list(series("A", lambda t: 1.6, women=women))))
    cohort = "select women from women_projections where year - age = 1999 order by year limit 16"
    gains = np.diff(np.log(tempo_sql.query(cohort, warehouse=result)["women"]))
    assert gains[0] == pytest.approx(np.log(1.1), rel=1e-3)
    assert gains[-1] == pytest.approx(np.log(1.1) / 10, abs=0.004)


def test_an_offices_women_are_used_as_far_as_they_go(loaded):
    births, flags = (path(column, "planned", loaded, "frozen") for column in ("births", "flags"))
    assert births[2025] == pytest.approx(1.6 * 5e5)
    assert (flags[2025], flags[2026]) == ("loaded_women", None)
    assert births[2026] == pytest.approx(births[2025], rel=0.02)


def test_it_starts_from_the_estimate_that_the_months_give(loaded):
    assert set(path("(base_year, flags)", "monthly", loaded).values()) == {(2021, "from_months")}
    assert path("tfr", "monthly", loaded, "frozen")[2036] == pytest.approx(1.44, abs=0.005)
    assert 1.38 < path("tfr", "monthly", loaded)[2022] < 1.44


def test_a_low_tfr_recovers_only_where_young_women_are_postponing(loaded):
    assert path("tfr", "postponing", loaded)[2029] > 1.3
    assert path("tfr", "late", loaded)[2029] == pytest.approx(1.2, abs=0.005)
    assert path("flags", "late", loaded)[2020] == "low_fertility"
    assert path("flags", "extreme", loaded)[2020] == "low_fertility,untested"
    assert path("flags", "steady", loaded)[2020] is None


def test_a_high_tfr_goes_on_falling_at_about_its_pace(loaded):
    assert path("tfr", "transition", loaded)[2024] == pytest.approx(4.5 * 0.98**5, rel=0.02)


def test_the_ages_go_on_sliding(loaded):
    assert path("mac", "postponing", loaded)[2024] == pytest.approx(27 + 0.15 * 5, abs=0.1)
    assert path("mac", "steady", loaded)[2034] == pytest.approx(30, abs=0.01)


def test_a_small_population_starts_from_its_smoothed_level_and_allows_for_chance(loaded):
    of_towns = (
        "from period_forecasts where population like 'town%' and year = 2020 group by scenario"
    )
    spread = dict(rows(f"select scenario, sqrt(avg((tfr - 1.6) ** 2)) {of_towns}", loaded))
    assert spread["forecast"] < 0.75 * spread["frozen"]
    width = dict(rows(f"select scenario, avg(tfr_upper - tfr_lower) / 2 {of_towns}", loaded))
    by_chance = 1.28 * np.sqrt(1.6 / 60)
    assert by_chance < width["forecast"] < 1.4 * by_chance


def test_frozen_keeps_the_last_rates(loaded):
    frozen = "select rate from rate_forecasts where population = 'late' and scenario = 'frozen'"
    assert np.ravel(rows(f"{frozen} and year = 2034 order by age", loaded)) == pytest.approx(
        schedule(1.2, 32)
    )


def test_when_postponement_ends_the_tfr_reaches_the_adjusted_one_and_the_mean_age_halts(loaded):
    adjusted = one(
        "select tfr_dagger_nowcast from period_indicators where population = 'postponing' and year = 2019",
        loaded,
    )
    tfr, mac = (
        path(column, "postponing", loaded, "postponement_ends") for column in ("tfr", "mac")
    )
    assert [tfr[2024], tfr[2029], tfr[2034]] == pytest.approx(
        [(1.2 + adjusted) / 2, adjusted, adjusted]
    )
    assert mac[2020] < mac[2024] < mac[2029] == pytest.approx(mac[2034])


def test_a_users_path_runs_straight_through_its_points_where_it_applies(loaded):
    tfr, mac = (path(column, "steady", loaded, "rebound") for column in ("tfr", "mac"))
    assert [tfr[y] for y in (2020, 2024, 2026, 2034)] == pytest.approx([1.52, 1.2, 1.52, 2])
    assert [mac[y] for y in (2022, 2025, 2034)] == pytest.approx([31.5, 33, 33], abs=0.005)
    assert not path("tfr", "late", loaded, "rebound")
    assert path("tfr", "monthly", loaded, "it's low")[2022] == pytest.approx(1)
    assert not path("tfr", "steady", loaded, "elsewhere")


def test_a_refresh_warns_of_a_scenario_that_applies_to_nothing(loaded):
    (note,) = tempo_sql.refresh(warehouse=loaded).notes
    assert "scenario elsewhere applies to no series" in note


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ("[scenarios.frozen]\ntfr = {2030 = 1.4}", "cannot be called 'frozen'"),
        ("[scenarios.a]\ntfr = {30 = 1.4}", "30 is not a calendar year"),
        ("[scenarios.a]\ntfr = {2030 = 1400}", "must be a number"),
        ("[scenarios.a]\nmac = {2030 = 31}", "tfr is missing"),
    ],
)
def test_a_faulty_scenario_is_refused(tmp_path, section, cause):
    (tmp_path / "tempo.toml").write_text(section)
    with pytest.raises(TempoError, match=cause):
        tempo_sql.refresh(warehouse=tmp_path)


def test_a_refresh_follows_a_changed_scenario_and_the_history_keeps_old_forecasts(loaded, tmp_path):
    folder = shutil.copytree(loaded, tmp_path / "copy")
    config, last_run = folder / "tempo.toml", one("select max(run_id) from refresh_runs", loaded)
    config.write_text(config.read_text().replace("2029 = 2.0", "2029 = 1.8"))
    new_year = list(series("steady", lambda t: 1.58, years=[2020]))
    tempo_sql.load(pa.Table.from_pylist(new_year), source="test", warehouse=folder)
    assert path("tfr", "steady", folder, "rebound")[2035] == pytest.approx(1.8)
    for indicator, column in (("tfr_forecast", "tfr"), ("births_forecast_upper", "births_upper")):
        for run, warehouse in ((last_run, loaded), (last_run + 1, folder)):
            kept = f"""select year, value from indicators_after_run({run})
                where population = 'steady' and indicator = '{indicator}'"""
            assert dict(rows(kept, folder)) == pytest.approx(path(column, "steady", warehouse))


def test_the_backtest_says_what_the_warehouse_would_have_said(loaded):
    trials = tempo_sql.backtest(warehouse=loaded, population="transition").trials.to_pylist()
    tried = {
        (t["measure"], t["method"]): t
        for t in trials
        if (t["cutoff_year"], t["horizon"]) == (2014, 5)
    }
    for measure, truth in (("tfr", 4.5), ("births", schedule(4.5, 30) @ women_of(2019))):
        for method in ("forecast", "frozen"):
            trial = tried[measure, method]
            assert trial["estimate"] == pytest.approx(path(measure, "cut", loaded, method)[2019])
            assert trial["truth"] == pytest.approx(truth)
        trial = tried[measure, "forecast"]
        end = f"{measure}_{'upper' if truth > trial['estimate'] else 'lower'}"
        assert trial["half_width"] == pytest.approx(
            abs(path(end, "cut", loaded)[2019] - trial["estimate"])
        )
