"""The columns, the table and the findings, on series whose future is known."""

import numpy as np
import pytest
import tomlkit

import tempo_sql
from tempo_sql import TempoError
from tests.helpers import one, rows, triangular, write_hfd
from tests.nights import Night, nightly

YEARS, AGES = np.arange(1950, 2021), np.arange(15, 50)
MODEL = tempo_sql.simulate(YEARS, quantum=1.8, cohort_shift=tempo_sql.smooth_rise(1950, 1990, 3))
IS_KEPT = np.isin(MODEL.ages, AGES)
POSTPONING = MODEL.rates[0][:, IS_KEPT]
STEADY = np.array([[triangular(year, age) for age in AGES] for year in YEARS])


def cells(rates, years=YEARS, ages=AGES):
    return [(year, age, rates[year - YEARS[0], age - AGES[0]]) for year in years for age in ages]


def in_groups(rates):
    means = rates.reshape(len(YEARS), -1, 5).mean(axis=2)
    return [
        (year, f"{age}-{age + 4}", mean)
        for year, row in zip(YEARS, means, strict=True)
        for age, mean in zip(AGES[::5], row, strict=True)
    ]


def write(path, series):
    lines = [f"{name},{y},{a},{rate}" for name, part in series.items() for y, a, rate in part]
    path.write_text("\n".join(["country,year,age,asfr", *lines]))
    return path


def load(path, series, **options):
    tempo_sql.load(write(path, series), source="test", **options)


SERIES = {
    "whole": cells(POSTPONING),
    "cut": cells(POSTPONING, range(1950, 1996)),
    "short": cells(POSTPONING, range(2009, 2021)),
    "tiny": cells(POSTPONING, range(2012, 2021)),
    "gap": cells(POSTPONING, [*range(1950, 1985), *range(1988, 2021)]),
    "narrow": cells(POSTPONING, ages=range(15, 45)),
    "grouped": in_groups(POSTPONING),
    "noisy": cells(np.random.default_rng(1).poisson(POSTPONING * 1500) / 1500),
    "high": cells(POSTPONING * 3.6),
    "steady": cells(STEADY),
    "rising": cells(STEADY * (1 + 0.002 * (YEARS - 1950))[:, None]),
}


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forecast")
    load(folder / "rates.csv", SERIES, warehouse=folder)
    return folder


def by_year(column, population, loaded):
    sql = f"select year, {column} from period_indicators where population = '{population}'"
    return dict(rows(sql, loaded))


def by_cohort(column, population, loaded):
    sql = f"select cohort, {column} from cohort_indicators where population = '{population}'"
    return {cohort: value for cohort, value in rows(sql, loaded) if value is not None}


def by_method(population, cohort, loaded):
    where = f"population = '{population}' and cohort = {cohort}"
    return dict(rows(f"select method, cfr_forecast from cohort_forecasts where {where}", loaded))


def flagged(check, loaded):
    return rows(f"select population, year from findings where \"check\" = '{check}'", loaded)


def test_the_nowcast_meets_tfr_dagger_as_a_year_ages(loaded):
    gaps = by_year("tfr_dagger_nowcast - tfr_dagger", "whole", loaded)
    widths = by_year("tfr_dagger_nowcast_upper - tfr_dagger_nowcast_lower", "whole", loaded)
    assert all(gaps[year] == 0 and widths[year] is None for year in range(1950, 1991))
    assert widths[2020] > widths[2010] > widths[2000] > 0


def test_intervals_are_wider_where_a_series_is_short_or_volatile(loaded):
    period = "tfr_dagger_nowcast_upper / tfr - tfr_dagger_nowcast_lower / tfr"
    cohort = "cfr_forecast_upper - cfr_forecast_lower"
    for other in ("short", "noisy"):
        assert by_year(period, other, loaded)[2020] > by_year(period, "whole", loaded)[2020]
        assert by_cohort(cohort, other, loaded)[1994] > by_cohort(cohort, "whole", loaded)[1994]


def test_estimates_lie_within_their_intervals_and_leave_observations_alone(loaded):
    assert not rows(
        """select * from period_indicators
        where tfr_dagger_nowcast not between tfr_dagger_nowcast_lower and tfr_dagger_nowcast_upper
            or (tfr_bf_all_orders is not null and tfr_bf_all_orders_provisional is not null)""",
        loaded,
    )
    assert not rows(
        """select * from cohort_indicators
        where cfr_forecast not between cfr_forecast_lower and cfr_forecast_upper
            or cfr_forecast_lower < fertility_so_far
            or cfr <> cfr_forecast_lower or cfr <> cfr_forecast_upper""",
        loaded,
    )


def test_cohorts_are_forecast_from_age_25_and_the_default_method_is_shown(loaded):
    forecasts = by_cohort("cfr_forecast", "whole", loaded)
    assert sorted(forecasts) == list(range(1935, 1995))
    default = "select cohort, cfr_forecast from cohort_forecasts where is_default"
    assert dict(rows(f"{default} and population = 'whole'", loaded)) == forecasts


def test_the_published_methods_are_exact_when_nothing_changes(loaded):
    for cohort in (1960, 1980, 1994):
        methods = by_method("steady", cohort, loaded)
        for name in ("frozen", "extrapolated", "cohort_shift"):
            assert methods[name] == pytest.approx(2)


def test_extrapolation_carries_a_linear_trend_for_five_years_and_then_freezes(loaded):
    def completed(last_year_of_trend):
        years = np.minimum(1990 + AGES + np.array([[0], [1]]), last_year_of_trend)
        return (STEADY[0] * (1 + 0.002 * (years - 1950))).sum() / 2

    methods = by_method("rising", 1990, loaded)
    assert methods["frozen"] == pytest.approx(completed(2020))
    assert methods["extrapolated"] == pytest.approx(completed(2025))


def test_the_cohort_shift_projection_sees_through_postponement(loaded):
    methods = by_method("cut", 1965, loaded)
    assert methods["frozen"] < 1.8 - 0.04
    assert methods["cohort_shift"] == pytest.approx(1.8, abs=0.02)
    assert methods["blend"] == pytest.approx(1.8, abs=0.04)


@pytest.mark.parametrize("population", ["narrow", "grouped"])
def test_coarser_ages_give_nearly_the_same_answers(loaded, population):
    for read, column, key in (
        (by_year, "tfr_dagger_nowcast", 2020),
        (by_cohort, "cfr_forecast", 1990),
    ):
        expected = read(column, "whole", loaded)[key]
        assert read(column, population, loaded)[key] == pytest.approx(expected, abs=0.03)


def test_each_run_has_a_nowcast_but_no_cohort_is_carried_over_a_gap(loaded):
    assert None not in by_year("tfr_dagger_nowcast", "gap", loaded).values()
    assert sorted(by_cohort("cfr_forecast", "gap", loaded)) == list(range(1973, 1995))


def test_a_series_too_short_gets_null_and_a_reason(loaded):
    assert set(by_year("tfr_dagger_nowcast", "tiny", loaded).values()) == {None}
    assert flagged("no_forecast", loaded) == [("tiny", 2012)]


def test_a_series_far_outside_the_fitted_range_gets_a_warning(loaded):
    assert flagged("outside_fitted_range", loaded) == [("high", 2020)]


def test_results_ignore_the_name_the_calendar_the_row_order_and_other_series(loaded, tmp_path):
    moved = [(year - 100, age, rate) for year, age, rate in reversed(SERIES["whole"])]
    load(tmp_path / "alone.csv", {"other": moved})
    for read, column in ((by_year, "tfr_dagger_nowcast_upper"), (by_cohort, "cfr_forecast_upper")):
        alone = {key + 100: value for key, value in read(column, "other", None).items()}
        assert alone == pytest.approx(read(column, "whole", loaded), abs=1e-9)


@nightly
def test_provisional_tfr_bf_is_exact_under_a_steady_shift_and_null_without_orders(source):
    shifting = tempo_sql.simulate(
        YEARS,
        baseline=tempo_sql.normal_baseline(31, 4),
        quantum=2,
        period_shift=lambda year: (year - 2020) / 10,
    )
    series = {"A": cells(shifting.rates[0][:, IS_KEPT], range(2016, 2021))}
    source.add(write(source.folder / "rates.csv", series))
    yield Night()
    assert source.rows(
        """select year, tfr_bf_provisional, tfr_bf_all_orders_provisional from period_indicators
        where tfr_bf_all_orders_provisional is not null"""
    ) == [(2020, None, pytest.approx(2, abs=0.001))]


def test_settings_change_neither_the_nowcasts_meaning_nor_its_ages_silently(
    loaded, tmp_path, warehouse
):
    file = write(tmp_path / "rates.csv", {"whole": SERIES["whole"]})
    warehouse.mkdir()

    def refresh_with(**settings):
        config = {"sources": {"test": [{"path": str(file)}]}, "settings": settings}
        (warehouse / "tempo.toml").write_text(tomlkit.dumps(config))
        tempo_sql.refresh()

    refresh_with(cohort_shift_estimator="peak_mean")
    expected = by_year("tfr_dagger_nowcast", "whole", loaded)
    assert by_year("tfr_dagger_nowcast", "whole", None) == pytest.approx(expected)
    refresh_with(cohort_shift_max_age=40)
    assert one("select count(tfr_dagger_nowcast) from period_indicators") == 0
    assert "15-49" in one("select message from findings where \"check\" = 'no_forecast'")


@nightly
def test_a_last_year_without_births_gets_null_and_a_reason(source):
    def value(year, age):
        return triangular(year, age) * (year < 2019)

    source.add(write_hfd(source.folder / "SWEasfrRR.txt", value, years=range(1990, 2020)))
    yield Night(accept=True)
    assert source.one("select count(tfr_dagger_nowcast) from period_indicators") == 0
    found = source.rows("""select population, year from findings where "check" = 'no_forecast'""")
    assert found == [("SWE", 1990)]


def test_a_backtest_says_what_the_warehouse_would_have_said(loaded):
    """Loaded by itself, the series that ends in 1995 can have seen nothing of its future."""
    result = tempo_sql.backtest(warehouse=loaded, population="whole")
    tried = {
        (row["measure"], row["method"], row["horizon"]): row
        for row in result.trials.to_pylist()
        if row["cutoff_year"] == 1995
    }
    for lag in (0, 5, 15):
        trial, year = tried["tfr_dagger", "nowcast", lag], 1995 - lag
        upper = by_year("tfr_dagger_nowcast_upper", "cut", loaded)[year]
        assert trial["estimate"] + trial["half_width"] == pytest.approx(upper)
        middle, lower = (
            by_year(f"tfr_dagger_nowcast{end}", "cut", loaded) for end in ("", "_lower")
        )
        assert (middle[year], lower[year]) == pytest.approx(
            (trial["estimate"], trial["estimate"] - trial["half_width"])
        )
        assert trial["truth"] == pytest.approx(by_year("tfr_dagger", "whole", loaded)[year])

    # The warehouse's cohort is the mean of two diagonals, and goes on to 49.
    diagonals = [tried["cfr", "blend", age]["estimate"] for age in (29, 30)]
    assert np.mean(diagonals) == pytest.approx(by_method("cut", 1965, loaded)["blend"], abs=0.003)

    half_width = np.mean([tried["cfr", "blend", age]["half_width"] for age in (29, 30)])
    for gap in ("cfr_forecast_upper - cfr_forecast", "cfr_forecast - cfr_forecast_lower"):
        assert by_cohort(gap, "cut", loaded)[1965] == pytest.approx(half_width, rel=0.05)

    scores = result.scores("population").to_pylist()
    assert {row["population"] for row in scores} == {"whole"}
    assert {row["method"] for row in scores if row["coverage"] is not None} == {
        "nowcast",
        "blend",
        "forecast",
    }
    with pytest.raises(TempoError, match="Cannot score by 'colour'"):
        result.scores("colour")


@pytest.mark.parametrize(
    ("population", "reason"), [("tiny", "long enough"), ("nowhere", "No series with rates")]
)
def test_a_backtest_with_nothing_to_try_says_why(loaded, population, reason):
    with pytest.raises(TempoError, match=reason):
        tempo_sql.backtest(warehouse=loaded, population=population)
