"""Goldstein and Cassidy's general model (2010, section 3.3), on the paper's three examples."""

import numpy as np
import pytest

from tempo_sql import normal_baseline, simulate, smooth_rise
from tests.helpers import one, rows

YEARS = range(2000, 2021)
BASELINE = normal_baseline(28, 3.5, 1.8)
GAMMA, DELTA = 0.1, 0.01
RISE = smooth_rise(1995, 2025, 3)


def kohler_philipov(age, cohort):
    t = cohort + age - 2000
    return age - 28 - (age - 28 - GAMMA * t) * np.exp(-DELTA * t)


SHIFTS = {
    "by cohort": lambda age, cohort: smooth_rise(1960, 1995, -3)(cohort),
    "by period": lambda age, cohort: RISE(cohort + age),
    "spreading": kohler_philipov,
    "catching up": lambda age, cohort: smooth_rise(1960, 1995, 4)(cohort) * (60 - age) / 35,
}


def facts():
    for name, shift in SHIFTS.items():
        quantum = (lambda t: 1 + 0.1 * np.sin(t / 3)) if name == "catching up" else 1
        yield simulate(YEARS, baseline=BASELINE, quantum=quantum, shift=shift).facts(name)


def recovered(built, name):
    query = f"select year, age, rate from age_specific_rates where population = '{name}'"
    years, ages, rates = np.array(rows(query, built)).T
    lists = [
        column.tolist() for column in (years, ages, rates, SHIFTS[name](ages + 0.5, years - ages))
    ]
    found = one(f"select tfr_dagger_for_shift({', '.join(map(str, lists))})", built)
    assert [row["year"] for row in found] == list(YEARS)
    return np.array([row["tfr_dagger"] for row in found])


def figures(built, name, column, table="period_indicators"):
    query = f"select {column} from {table} where population = '{name}' order by year"
    return np.array(rows(query, built), dtype=float).ravel()


@pytest.mark.parametrize("name", SHIFTS)
def test_the_known_shift_gives_back_the_quantum_that_the_tfr_misses(built, name):
    quantum = figures(built, name, "true_quantum", "simulated_quantum")
    assert np.abs(figures(built, name, "tfr") / quantum - 1).max() > 0.09
    assert recovered(built, name) == pytest.approx(quantum, rel=0.001)


def test_example_2_gives_bongaarts_and_feeneys_figures(built):
    theirs = figures(built, "by period", "tfr_bf_all_orders")
    assert recovered(built, "by period")[1:-1] == pytest.approx(theirs[1:-1], rel=1e-4)


def test_example_3_gives_kohler_and_philipovs_figures(built):
    ours = recovered(built, "spreading")
    assert ours == pytest.approx(figures(built, "spreading", "tfr") / (1 - GAMMA), rel=1e-4)
    theirs = figures(built, "spreading", "tfr_kp_all_orders")
    assert ours[1:-1] == pytest.approx(theirs[1:-1], rel=5e-4)


def test_a_shift_that_outruns_age_is_refused_or_null(built):
    with pytest.raises(ValueError, match="over a year per year"):
        simulate(YEARS, shift=lambda age, cohort: 1.5 * age)
    query = """select tfr_dagger_for_shift(list(year), list(age), list(rate), list(1.5 * age))[1].tfr_dagger
        from age_specific_rates where population = 'spreading'"""
    assert one(query, built) is None
