"""The backtest against the published baselines, and the shipped weights against their fit."""

import numpy as np
import pytest
from msgspec.structs import asdict

from benchmarks.backtest import LONG_ENOUGH, country, left_out
from tempo_sql.backtesting.cutoffs import cutoffs
from tempo_sql.backtesting.fit import fit
from tempo_sql.backtesting.scores import Backtest
from tempo_sql.backtesting.trials import trials
from tempo_sql.commands.backtest import read_runs
from tempo_sql.solvers.forecast_weights import shipped_weights
from tests.helpers import rows
from tests.real_data import real


@pytest.fixture(scope="module")
def hfd(loaded):
    return loaded("all-2025")


@pytest.fixture(scope="module")
def cut(hfd):
    return cutoffs(read_runs(hfd))


@pytest.fixture(scope="module")
def result(cut):
    """Half the countries are left out at a time, which is harder and quicker than one by one."""
    countries = sorted({country(cutoff.population) for cutoff in cut})
    weights = left_out(cut, lambda population: countries.index(country(population)) % 2)
    return Backtest(trials(((c, weights[c.population]) for c in cut), rivals=False))


def scores(result, measure, min_years=0):
    table = result.scores(min_years=min_years).to_pylist()
    return {(row["method"], row["horizon"]): row for row in table if row["measure"] == measure}


def test_the_shipped_weights_are_what_the_fit_gives(cut):
    def numbers(weights):
        fields = asdict(weights)
        ranges = list(fields.pop("fitted_ranges").values())
        return np.concatenate([np.ravel(values) for values in (*fields.values(), ranges)])

    assert numbers(fit(cut)) == pytest.approx(numbers(shipped_weights()), abs=2e-4)
    assert len(numbers(shipped_weights())) <= 48


def test_the_known_revisions_of_tfr_dagger_are_reproduced(result):
    period = scores(result, "tfr_dagger", LONG_ENOUGH)
    assert period["iterated_mean", 0]["trials"] == 1154
    for key, known in {
        ("iterated_mean", 0): 0.127,
        ("iterated_mean", 5): 0.074,
        ("tfr", 0): 0.178,
    }.items():
        assert period[key]["mean_absolute_error"] == pytest.approx(known, abs=0.001)


@pytest.mark.parametrize(
    ("method", "known"), [("frozen", [8.77, 4.11, 1.14]), ("extrapolated", [8.26, 3.13, 0.77])]
)
def test_the_known_cohort_errors_are_reproduced(result, method, known):
    cohort = scores(result, "cfr")
    errors = [cohort[method, age]["mean_absolute_percent_error"] for age in (25, 30, 35)]
    assert errors == pytest.approx(known, abs=0.06)


def test_our_estimates_meet_their_targets_on_countries_left_out(result):
    nowcast = scores(result, "tfr_dagger", LONG_ENOUGH)["nowcast", 0]
    blend = scores(result, "cfr")["blend", 30]
    assert nowcast["mean_absolute_error"] <= 0.06
    assert blend["mean_absolute_percent_error"] <= 2.5
    assert 0.75 <= nowcast["coverage"] <= 0.85
    assert 0.75 <= blend["coverage"] <= 0.85


def test_a_country_is_left_out_with_its_parts(cut):
    assert {c.population for c in cut if country(c.population) == country("GBR_NP")} == {
        *("GBRTENW", "GBR_NIR", "GBR_NP", "GBR_SCO")
    }
    assert country("DEUTE") == country("DEUTW") == country("DEUTNP") != country("DNK")


def test_every_year_has_a_nowcast_and_only_korea_is_out_of_range(hfd):
    assert rows("select * from period_indicators where tfr_dagger_nowcast is null", hfd) == []
    flagged = "select population from findings where \"check\" = 'outside_fitted_range'"
    assert rows(flagged, hfd) == [("KOR",)]


def test_provisional_tfr_bf_follows_from_published_indicators_by_order(loaded):
    folder = real("hfd/east-germany-2019")

    def published(name):
        lines = (folder / f"DEUTE{name}RRbo.txt").read_text().split("\n")
        return np.array([line.split()[1:7] for line in lines if line.strip()][-3:], dtype=float)

    tfr, mac = published("tfr")[-1], published("mab")
    adjusted = tfr / (1 - ((mac[2] - mac[1]) + (mac[2] - mac[0]) / 2) / 2)
    assert rows(
        """select year, tfr_bf, tfr_bf_provisional, tfr_bf_all_orders_provisional
        from period_indicators where tfr_bf_provisional is not null""",
        loaded("east-germany-2019"),
    ) == [
        (
            2017,
            None,
            pytest.approx(adjusted[1:].sum(), abs=0.01),
            pytest.approx(adjusted[0], abs=0.01),
        )
    ]
