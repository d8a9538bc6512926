"""The births still to come after a series' last year.

Results are laid out [cohort, age]. Row i is the cohort (year − age) that had the surface's i-th
age in the last year, and the ages that it has already lived through hold zero.
"""

from functools import lru_cache

import numpy as np

from tempo_sql.solvers.ages import OLDEST_AGE
from tempo_sql.solvers.arrays import Floats, Ints, zero_if_missing
from tempo_sql.solvers.forecast_weights import Weights
from tempo_sql.solvers.surface import Surface
from tempo_sql.solvers.tfr_forecast import Timing, pull_strength
from tempo_sql.solvers.trends import Trends, last_slope

DEFAULT_METHOD = "blend"
YOUNGEST_FORECAST_AGE = 25

_SHORT_RUN, _LONG_RUN = 5, 12  # years for which a movement is carried on
_WIDTH_AGES = (25, 30, 38, 43)
_NEUTRAL_TFR = 1.8  # the level at which the blend expects neither a rise nor a fall


def by_method(
    surface: Surface, slopes: Floats, trends: Trends, weights: Weights
) -> dict[str, Floats]:
    return {
        "frozen": frozen(surface),
        "extrapolated": extrapolated(surface),
        "cohort_shift": cohort_shifted(surface, slopes),
        DEFAULT_METHOD: blended(surface, trends, weights),
    }


def years_ahead(surface: Surface, at_most: int = OLDEST_AGE) -> Floats:
    return _years_ahead(len(surface.ages), at_most)


@lru_cache(maxsize=64)
def _years_ahead(age_count: int, at_most: int) -> Floats:
    ages = np.arange(age_count, dtype=np.float64)
    return (ages - ages[:, None]).clip(0, at_most)


def frozen(surface: Surface) -> Floats:
    """The last year's rates, for ever."""
    rates: Floats = years_ahead(surface, 1) * surface.observed[-1]
    return rates


def extrapolated(surface: Surface) -> Floats:
    """Myrskylä, Goldstein and Cheng (2013): each age's slope over five years, for five more."""
    slope = _slope_by_age(surface, 4)
    return _not_negative(frozen(surface) + slope * years_ahead(surface, _SHORT_RUN))


def cohort_shifted(surface: Surface, slopes: Floats) -> Floats:
    """Goldstein and Cassidy (2016): the quantum stays put and each cohort keeps its shift.

    A cohort then has the rest of the baseline schedule to come, which is the part of the last
    year's TFR† above its age. `slopes` holds S′ for each of the surface's cohorts.
    """
    return _not_negative(frozen(surface) * (1 + surface.by_period(slopes)[-1]))


def change_terms(surface: Surface, trends: Trends) -> Floats:
    """[cohort, age, term]: the ways in which the blend's rates may differ from frozen ones."""
    level = frozen(surface)
    short_run, long_run = years_ahead(surface, _SHORT_RUN), years_ahead(surface, _LONG_RUN)
    last_rates = surface.observed[-1].take(np.arange(-2, len(level) + 2), mode="clip")
    # A central difference of the rates smoothed by 1, 2, 1, so that noise is not moved along.
    age_gradient = np.correlate(last_rates, [-1 / 8, -2 / 8, 0, 2 / 8, 1 / 8])
    pull = pull_strength(trends.log_tfr, Timing(trends.mean_age, trends.median_age_slope_4))
    terms = [
        -trends.median_age_slope_4 * age_gradient * long_run,
        _slope_by_age(surface, 2) * long_run,
        level * trends.mean_age_slope_4,
        pull * (trends.log_tfr - np.log(_NEUTRAL_TFR)) * level * short_run,
    ]
    return np.array(terms).transpose(1, 2, 0)


def blended(surface: Surface, trends: Trends, weights: Weights) -> Floats:
    """Our own forecast: frozen rates, moved by a weighted sum of `change_terms`."""
    change = change_terms(surface, trends) @ np.array(weights.cohort_change)
    return _not_negative(frozen(surface) + change)


def width_terms(surface: Surface, trends: Trends) -> Floats:
    """[cohort, term]: what the log of the half width, over the births to come, is linear in."""
    by_age = _knot_weights(surface.ages[0], surface.ages[-1])
    return np.concatenate([by_age, np.full((len(by_age), 2), trends.uncertainty_terms())], axis=1)


@lru_cache(maxsize=64)
def _knot_weights(first_age: int, last_age: int) -> Floats:
    ages = np.arange(first_age, last_age + 1)
    return np.transpose([np.interp(ages, _WIDTH_AGES, knot) for knot in np.eye(len(_WIDTH_AGES))])


def half_width(surface: Surface, trends: Trends, blend: Floats, weights: Weights) -> Floats:
    """Each cell's part in half the width of the 80 % interval around the blend's cohort total."""
    relative: Floats = np.exp(width_terms(surface, trends) @ np.array(weights.cohort_width))
    return blend * relative[:, None]


def beyond_age(
    surface: Surface, futures: Floats, cohorts: Ints, ages_reached: Ints, from_squares: bool
) -> Floats:
    """[future, cohort]: real birth cohorts' births after the ages given, under several futures.

    From squares, cohort c is the mean of the diagonals c and c + 1, so that half of its next age is
    already observed. A sum is NaN if it needs a year before the surface, or a cohort after it.
    """
    count, columns = len(surface.years), np.arange(len(surface.ages))
    diagonals = np.arange(1 + from_squares)[:, None] + cohorts
    is_beyond = surface.ages > ages_reached[:, None]
    years = diagonals[..., None] + (surface.ages - surface.years[0])
    past = surface.observed.take(years * len(columns) + columns, mode="clip") * (years < count)
    rows = surface.years[-1] - surface.ages[0] - diagonals
    sums = np.vecdot(past + futures.take(rows, axis=1, mode="clip"), 1.0 * is_beyond)
    is_unknown = (is_beyond & (years < 0)).any(axis=-1) | (rows < 0)
    totals: Floats = np.where(is_unknown, np.nan, sums).sum(axis=1) / len(diagonals)
    return totals


def _not_negative(rates: Floats) -> Floats:
    return np.maximum(rates, 0.0)


def _slope_by_age(surface: Surface, years: int) -> Floats:
    """Only ages outside 15–44 can be missing, and the TFR leaves those out too."""
    return zero_if_missing(last_slope(surface.rates, years))
