"""The births still to come after a series' last year.

Results are laid out [cohort, age]. Row i is the cohort (year − age) that had the surface's i-th
age in the last year, and the ages that it has already lived through hold zero.
"""

import numpy as np

from tempo_sql.solvers.arrays import Floats, Ints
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


def years_ahead(surface: Surface) -> Ints:
    return (surface.ages - surface.ages[:, None]).clip(min=0)


def frozen(surface: Surface) -> Floats:
    """The last year's rates, for ever."""
    return np.where(years_ahead(surface) > 0, surface.observed[-1], 0.0)


def extrapolated(surface: Surface) -> Floats:
    """Myrskylä, Goldstein and Cheng (2013): each age's slope over five years, for five more."""
    slope = _zero_if_missing(last_slope(surface.rates, 4))
    return _not_negative(frozen(surface) + slope * np.minimum(years_ahead(surface), _SHORT_RUN))


def cohort_shifted(surface: Surface, slopes: Floats) -> Floats:
    """Goldstein and Cassidy (2016): the quantum stays put and each cohort keeps its shift.

    A cohort then has the rest of the baseline schedule to come, which is the part of the last
    year's TFR† above its age. `slopes` holds S′ for each of the surface's cohorts.
    """
    return _not_negative(frozen(surface) * (1 + surface.by_period(slopes)[-1]))


def change_terms(surface: Surface, trends: Trends) -> Floats:
    """[cohort, age, term]: the ways in which the blend's rates may differ from frozen ones."""
    ahead, level = years_ahead(surface), frozen(surface)
    long_run = np.minimum(ahead, _LONG_RUN)
    last_rates = surface.observed[-1].take(np.arange(-2, len(level) + 2), mode="clip")
    # A central difference of the rates smoothed by 1, 2, 1, so that noise is not moved along.
    age_gradient = np.convolve(last_rates, np.array([1, 2, 0, -2, -1]) / 8, mode="valid")
    pull = pull_strength(trends.log_tfr, Timing(trends.mean_age, trends.median_age_slope_4))
    return np.stack(
        [
            -age_gradient * trends.median_age_slope_4 * long_run,
            _zero_if_missing(last_slope(surface.rates, 2)) * long_run,
            level * trends.mean_age_slope_4,
            level * pull * (trends.log_tfr - np.log(_NEUTRAL_TFR)) * np.minimum(ahead, _SHORT_RUN),
        ],
        axis=-1,
    )


def blended(surface: Surface, trends: Trends, weights: Weights) -> Floats:
    """Our own forecast: frozen rates, moved by a weighted sum of `change_terms`."""
    change = change_terms(surface, trends) @ np.array(weights.cohort_change)
    return _not_negative(frozen(surface) + change)


def width_terms(surface: Surface, trends: Trends) -> Floats:
    """[cohort, term]: what the log of the half width, over the births to come, is linear in."""
    by_age = [np.interp(surface.ages, _WIDTH_AGES, knot) for knot in np.eye(len(_WIDTH_AGES))]
    return np.column_stack([*by_age, np.tile(trends.uncertainty_terms(), (len(surface.ages), 1))])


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
    columns = np.arange(len(surface.ages))
    diagonals = cohorts[:, None] + np.arange(1 + from_squares)
    is_beyond = (surface.ages > ages_reached[:, None])[:, None]
    years = diagonals[..., None] + surface.ages - surface.years[0]
    is_past = is_beyond & (years < len(surface.years))
    observed = np.nansum(
        is_past * surface.rates[years.clip(0, len(surface.years) - 1), columns], -1
    )
    rows = surface.cohorts[-1] - diagonals
    to_come = (is_beyond * futures.take(rows, axis=1, mode="clip")).sum(axis=-1)
    is_unknown = (is_past & (years < 0)).any(axis=-1) | (rows < 0)
    totals: Floats = np.where(is_unknown, np.nan, observed + to_come).mean(axis=-1)
    return totals


def _not_negative(rates: Floats) -> Floats:
    return rates.clip(min=0.0)


def _zero_if_missing(rates: Floats) -> Floats:
    """Only ages outside 15–44 can be missing, and the TFR leaves those out too."""
    return np.where(np.isnan(rates), 0.0, rates)
