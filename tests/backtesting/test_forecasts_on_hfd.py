"""The forecast of the TFR against the UN's real ones, and its shipped weights against their fit."""

from functools import cache

import numpy as np
import pytest
from msgspec import to_builtins

from benchmarks import forecast_data, forecasts
from tempo_sql.backtesting.fit_tfr import fit_tfr
from tempo_sql.solvers.tfr_forecast import shipped_tfr_weights
from tests.real_data import real


@pytest.fixture(scope="module")
def countries(loaded):
    real("un-forecasts")
    return forecast_data.whole_countries(loaded("all-2025"))


@pytest.fixture(scope="module")
def examples(countries):
    return forecast_data.hfd_examples(countries), forecast_data.un_examples()


def test_the_shipped_weights_are_what_the_fit_gives(examples):
    def numbers(weights):
        after, during, *tested = to_builtins(weights).values()
        return np.concatenate([*after.values(), *during.values(), *tested])

    assert numbers(fit_tfr(*examples)) == pytest.approx(numbers(shipped_tfr_weights()), abs=2e-4)


def test_on_what_was_then_known_it_beats_the_un(countries, examples):
    years = [origin for origin, _ in forecasts.UN_REVISIONS.values()]
    tried = forecasts.tried(countries, cache(lambda year: fit_tfr(*examples, year)), years)
    scores = forecasts.against_the_un(tried)
    assert (scores["cases"], scores["cases with an interval"]) == (253, 145)
    assert [scores["UN: error"], scores["UN: interval score"]] == pytest.approx(
        [0.122, 0.604], abs=1e-3
    )
    assert scores["forecast: error"] <= 0.092
    assert scores["forecast: interval score"] <= 0.5
    assert 75 <= scores["forecast: coverage"] <= 90
