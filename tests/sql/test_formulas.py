"""Each indicator against its paper's formula, written out in numpy, on a series where nothing cancels.

scripts/mutate.py checks that a broken formula fails here.
"""

import numpy as np
import pytest

from scripts.mutate import CHECKOUT, mutants
from tempo_sql import gamma_baseline, simulate, smooth_rise
from tests.helpers import rows
from tests.sql.loading import rates

YEARS = np.arange(1940, 2020)
MODEL = simulate(
    YEARS,
    baseline=[gamma_baseline(24, 4, 0.8), gamma_baseline(28, 4.5, 0.6), gamma_baseline(32, 4, 0.3)],
    quantum=lambda t: 1 + 0.08 * np.sin(t / 4) - (t - 1940) / 400,
    period_shift=smooth_rise(1960, 2030, 3),
    cohort_shift=smooth_rise(1935, 1960, 1),
    women=20_000,
    seed=1,
)
AGES, X = MODEL.ages, MODEL.ages + 0.5
F = np.concatenate([MODEL.rates.sum(axis=0)[None], MODEL.rates])  # [order, year, age]; 0 is all
V = F / MODEL.women
TFR = F.sum(axis=2)
MAC = F @ X / TFR
SPREAD = (X - MAC[..., None]) ** 2


def central(values):
    change = np.gradient(values, axis=-1)
    change[..., [0, -1]] = np.nan
    return change


R = central(MAC)
BF = TFR / (1 - R)
MAC_VARIANCE = (V * SPREAD).sum(axis=2) / TFR**2
R_VARIANCE = (np.roll(MAC_VARIANCE, 1, 1) + np.roll(MAC_VARIANCE, -1, 1)) / 4
BF_VARIANCE = V.sum(axis=2) / (1 - R) ** 2 + TFR**2 * R_VARIANCE / (1 - R) ** 4


def facts():
    yield MODEL.facts("irregular")
    yield rates("one order", YEARS[0], AGES[0], F[0], birth_order=1, order_kind="open")
    # Example 3 of Goldstein and Cassidy (2010), section 3.3, on a skewed baseline. Its quantum is 1.
    t, age = np.arange(21)[:, None], np.arange(12, 70) + 0.5
    distance, stretch = age - 26 - 0.1 * t, np.exp(-0.01 * t)
    skewed = gamma_baseline(26, 4, 1)(26 + distance * stretch) * stretch * (0.9 - 0.01 * distance)
    yield rates("skewed", 2000, 12, skewed.clip(0), birth_order=1, order_kind="open")


def column(built, expression, table="period_indicators", order="year", where="true"):
    query = f"select {expression} from {table} where population = 'irregular' and {where} order by {order}"
    return np.array([value for (value,) in rows(query, built)], dtype=float)


def close(expected, tolerance=1e-9):
    return pytest.approx(np.ravel(expected), abs=tolerance, nan_ok=True)


def life(cells, cohort):
    """A cohort's cells by age, as the mean of two years; NaN where they were not seen."""
    padded = np.pad(cells, ((120, 120), (0, 0)), constant_values=np.nan)
    at = cohort + AGES - YEARS[0] + 120
    return (padded[at, AGES - AGES[0]] + padded[at + 1, AGES - AGES[0]]) / 2


def completed(cells, cohort):
    seen = life(cells, cohort)
    return np.nansum(seen) if np.isfinite(seen[(AGES >= 15) & (AGES <= 49)]).all() else np.nan


def average_completed_fertility(year):
    ages = np.arange(15, 50)
    own = F[0, year - YEARS[0], ages - AGES[0]]
    return own.sum() / (own / [completed(F[0], year - age) for age in ages]).sum()


def lee(year):
    if year < YEARS[20]:
        return np.nan
    paths = [
        [F[0, year - YEARS[0] - (age - a), a - AGES[0]] for a in range(15, age + 1)]
        for age in range(25, 36)
    ]
    return np.mean([path[-1] / 0.18 + sum(path) - path[-1] / 2 for path in paths])


def provisional(order):
    r = (3 * MAC[order, -1] - 2 * MAC[order, -2] - MAC[order, -3]) / 4
    return [np.nan] * (len(YEARS) - 1) + [np.sum(TFR[order, -1] / (1 - r))]


def tfrp_star():
    below = np.maximum(MODEL.parity_shares, 0).cumsum(axis=0)
    return (1 - np.exp(-(F[1:3] / below[:2]).sum(axis=2) / (1 - R[1:3]))).sum(axis=0) + BF[3]


def patfr():
    """[order, year], by HFD's method."""
    women = np.maximum(MODEL.parity_shares, 0) * MODEL.women
    m = np.where(women > 5, F[1:] * MODEL.women / np.maximum(women, 5), 0)
    m[m > 1] = 0
    alive, total = np.zeros((2, 3, len(YEARS)))
    alive[0] = 1
    for at_age in np.moveaxis(m, 2, 0):
        leaving = alive * at_age / (1 + at_age / 2)
        leaving[-1] = 0
        births = (alive + np.roll(leaving, 1, 0) / 2 - leaving / 2) * at_age
        total += births
        births[-1] = 0
        alive += np.roll(births, 1, 0) - births
    return total


PERIOD = {
    "tfr": lambda: TFR[0],
    "mac": lambda: MAC[0],
    "sd_age": lambda: np.sqrt((F * SPREAD).sum(axis=2) / TFR)[0],
    "mac_change": lambda: R[0],
    "tfr_bf": lambda: BF[1:].sum(axis=0),
    "tfr_bf_all_orders": lambda: BF[0],
    "tempo_effect": lambda: BF[1:].sum(axis=0) - TFR[0],
    "momentum_period_shift": lambda: BF[1:].sum(axis=0) / TFR[0],
    "momentum_cohort_shift / tfr_dagger": lambda: 1 / TFR[0],
    "tfr_bf_provisional": lambda: provisional(slice(1, None)),
    "tfr_bf_all_orders_provisional": lambda: provisional(0),
    "tfr_ryder": lambda: TFR[0] * (1 + R[0]),
    "acf": lambda: [average_completed_fertility(year) for year in YEARS],
    "timing_index": lambda: TFR[0] / [average_completed_fertility(year) for year in YEARS],
    "desired_family_size": lambda: [lee(year) for year in YEARS],
    "patfr": lambda: patfr().sum(axis=0),
    "tfrp_star": tfrp_star,
    "tfr_se": lambda: np.sqrt(V[0].sum(axis=1)),
    "mac_se": lambda: np.sqrt(MAC_VARIANCE[0]),
    "tfr_bf_se": lambda: np.sqrt(BF_VARIANCE[1:].sum(axis=0)),
    "tfr_bf_all_orders_se": lambda: np.sqrt(BF_VARIANCE[0]),
}
BY_ORDER = {
    "tfr_se": lambda: np.sqrt(V[1:].sum(axis=2)),
    "mac_se": lambda: np.sqrt(MAC_VARIANCE[1:]),
    "tfr_bf_se": lambda: np.sqrt(BF_VARIANCE[1:]),
    "tfr_ryder": lambda: TFR[1:] * (1 + R[1:]),
    "parity_progression": lambda: [patfr()[0], patfr()[1] / patfr()[0], np.nan * YEARS],
}


def cohort_mac(cohort, order=0):
    return completed(F[order] * X, cohort) / completed(F[order], cohort)


def cfr_ryder(cohort, order=0):
    pace = (cohort_mac(cohort + 1, order) - cohort_mac(cohort - 1, order)) / 2
    return np.interp(cohort + cohort_mac(cohort, order), YEARS, TFR[order]) / (1 - pace)


COHORT = {
    "cfr": lambda cohort: completed(F[0], cohort),
    "cfr_se": lambda cohort: np.sqrt(completed(V[0], cohort) / 2),
    "mac": cohort_mac,
    "fertility_so_far": lambda cohort: np.nansum(life(F[0], cohort)),
    "childlessness": lambda cohort: 1 - completed(F[1], cohort),
    "cfr_ryder": cfr_ryder,
}


@pytest.mark.parametrize("name", PERIOD)
def test_a_period_indicator(built, name):
    expected = PERIOD[name]()
    assert np.isfinite(expected).any()
    assert column(built, name) == close(expected)


@pytest.mark.parametrize("name", BY_ORDER)
def test_an_indicator_by_order(built, name):
    computed = column(built, name, "period_indicators_by_order", "birth_order, year")
    assert computed == close(BY_ORDER[name]())


@pytest.mark.parametrize("name", COHORT)
def test_a_cohort_indicator(built, name):
    computed = column(built, name, "cohort_indicators", "cohort", "cohort between 1925 and 1990")
    assert computed == close([COHORT[name](cohort) for cohort in range(1925, 1991)])


def test_ryders_translation_by_order(built):
    table, cohorts = "cohort_indicators_by_order", "cohort between 1925 and 1990"
    expected = [[cfr_ryder(cohort, order) for cohort in range(1925, 1991)] for order in (1, 2, 3)]
    assert column(built, "cfr_ryder", table, "birth_order, cohort", cohorts) == close(expected)


def test_kohler_philipov_allows_for_skewness(built):
    """Without its term for skewness, the method misses by over this tolerance in every year."""
    query = "select tfr_kp, tfr_kp_all_orders from period_indicators where population = 'skewed'"
    inner = np.array(rows(f"{query} and year between 2001 and 2019", built))
    assert inner.ravel() == close(np.ones(38), 0.00025)


def test_kohler_philipov_for_all_orders_treats_them_as_one(built):
    as_one = rows(
        "select tfr_kp from period_indicators where population = 'one order' order by year", built
    )
    assert column(built, "tfr_kp_all_orders") == close(np.array(as_one, dtype=float), 1e-7)


def quantum_part(before, after):
    return (1 - (R[1:, before] + R[1:, after]) / 2) * (BF[1:, after] - BF[1:, before])


def tempo_part(before, after):
    return -(BF[1:, before] + BF[1:, after]) / 2 * (R[1:, after] - R[1:, before])


def test_a_yearly_change_splits_into_quantum_and_tempo(built):
    years = slice(None, -1), slice(1, None)
    for name, expected in {
        "change": np.diff(TFR[1:]),
        "from_quantum": quantum_part(*years),
        "from_tempo": tempo_part(*years),
    }.items():
        assert column(built, name, "tfr_changes", "birth_order, year") == close(expected)


def test_a_change_over_any_span_splits_the_same_way_and_is_null_at_an_end(built):
    query = """select change, from_quantum, from_tempo, flags from tfr_change_between({})
        where population = 'irregular' and method = '{}'"""
    parts = TFR[0, 50] - TFR[0, 25], quantum_part(25, 50).sum(), tempo_part(25, 50).sum()
    assert rows(query.format("1965, 1990", "tfr_bf"), built) == [
        pytest.approx((*parts, "simulated"))
    ]
    assert rows(query.format("1965, 2019", "tfr_bf"), built)[0][1:3] == (None, None)
    assert "series_end" in rows(query.format("1965, 2019", "tfr_dagger"), built)[0][3]
    assert rows(query.format("1965, 2050", "tfr_bf"), built) == []


def test_each_mutant_still_finds_its_formula():
    assert [m for m in mutants() if m.old not in (CHECKOUT / m.file).read_text("utf-8")] == []
