"""How the TFR of the years ahead is shared among ages: the latest pattern slides and reshapes."""

from functools import lru_cache

import numpy as np
from msgspec import Struct

from tempo_sql.solvers.arrays import Floats, Ints, shares_of
from tempo_sql.solvers.smoothing import smooth
from tempo_sql.solvers.surface import Surface
from tempo_sql.solvers.tfr_forecast import TREND_PERSISTENCE, Timing, damped
from tempo_sql.solvers.trends import MIN_FORECAST_YEARS, last_slope, median_position

_TREND_YEARS = 4
_RESHAPING_PERSISTENCE = 0.75
_RESHAPING_BANDWIDTH = 1.5  # years of age
_NEGLIGIBLE_SHARE = 1e-4
_MEDIAN_AGE_VARIANCE = 45  # of one birth: a median is less precise than a mean
_POOLING_BIRTHS = 5_000  # with this many births a year, a year counts half as much as the next
_FITTING_PASSES = 4


class AgePattern(Struct, frozen=True):
    mid_ages: Floats
    shares: Floats  # of the last year's TFR
    pace: float  # the median age's rise a year
    reshaping: Floats  # the yearly change in each log share that sliding leaves unexplained

    @property
    def timing(self) -> Timing:
        return Timing(float(self.shares @ self.mid_ages), self.pace)

    def carried_on(self, years_ahead: Ints) -> Floats:
        """[year, age]: the shares if the trends go on, fading."""
        slid = slide(self.shares, self.pace * damped(TREND_PERSISTENCE, years_ahead))
        change = damped(_RESHAPING_PERSISTENCE, years_ahead)[:, None] * self.reshaping
        return shares_of(slid * np.exp(change))

    def with_mean_ages(self, mean_ages: Floats) -> Floats:
        """[year, age]: the shares, slid to each of these mean ages."""
        shifts = mean_ages - self.timing.mean_age
        for _ in range(_FITTING_PASSES):  # what slides past the first or last age is lost
            shifts += mean_ages - slide(self.shares, shifts) @ self.mid_ages
        return slide(self.shares, shifts)


def recent_pattern(surface: Surface, age_offset: float, chance: float) -> AgePattern | None:
    """The pattern of the last year, leaning on earlier ones as far as sampling error calls for.

    `chance` is the relative sampling variance of a year's TFR, which is about one over its births.
    None where the series is too short, or has too few years with births.
    """
    rates = surface.observed[-MIN_FORECAST_YEARS:]
    has_births = rates.sum(axis=1) > 0
    if len(rates) < MIN_FORECAST_YEARS or not (has_births.any() if chance else has_births.all()):
        return None
    shares = shares_of(np.where(has_births[:, None], rates, rates.sum(axis=0)))
    medians = median_position(shares)
    if chance:
        medians = smooth("mean_age", medians, has_births / (_MEDIAN_AGE_VARIANCE * chance))["value"]
    pace = last_slope(medians, _TREND_YEARS)

    memory = 1 - 1 / (1 + _POOLING_BIRTHS * chance)
    weights = shares_of(np.power(memory, np.arange(len(shares))[::-1]))
    pooled = slide(weights @ shares, np.array([medians[-1] - weights @ medians]))[0]

    by_sliding = slide(shares[-1 - _TREND_YEARS], np.array([pace * _TREND_YEARS]))[0]
    kernel = _kernel(len(surface.ages))
    actual, expected = np.array([shares[-1], by_sliding]) @ kernel + _NEGLIGIBLE_SHARE
    reshaping: Floats = (1 - memory) * np.log(actual / expected) / _TREND_YEARS
    return AgePattern(surface.ages.astype(np.float64) + age_offset, pooled, pace, reshaping)


def slide(shares: Floats, shifts: Floats) -> Floats:
    """[shift, age]: the shares, made later by each shift in years."""
    places = np.arange(-1.0, len(shares) + 1)
    # Births are even within an age, so each age takes its part of two neighbouring ones.
    padded = np.concatenate([[0.0], shares, [0.0]])
    return shares_of(np.interp(places[1:-1] - shifts[:, None], places, padded))


@lru_cache(maxsize=64)
def _kernel(age_count: int) -> Floats:
    """The matrix that smooths rows of shares over age."""
    distances = np.subtract.outer(range(age_count), range(age_count)) / _RESHAPING_BANDWIDTH
    return shares_of(np.exp(-(distances**2) / 2)).T
