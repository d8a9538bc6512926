"""Rates by age for the years ahead, under the forecast and under each kind of scenario."""

import numpy as np
from msgspec import Struct

from tempo_sql.solvers.age_pattern import AgePattern, recent_pattern
from tempo_sql.solvers.arrays import Floats, Ints, shares_of, zero_if_missing
from tempo_sql.solvers.surface import Surface
from tempo_sql.solvers.tfr_forecast import HORIZONS, Level, TfrWeights, forecast_tfr, recent_level

POSTPONEMENT_YEARS = 10  # in which it ends, in the scenario that it does

Points = list[tuple[float, float]]  # years and their values


class Start(Struct, frozen=True):
    """Where a series stands. Its methods return rates as [year, age], for `years`."""

    surface: Surface
    pattern: AgePattern
    level: Level
    base_year: int  # the last with a TFR, which may be later than the last with rates
    base_tfr: float

    @property
    def years(self) -> Ints:
        return self.base_year + HORIZONS

    def forecast(self, weights: TfrWeights, horizons: Ints = HORIZONS) -> Floats:
        tfr = forecast_tfr(self.level, self.pattern.timing, weights, horizons)
        return tfr[:, None] * self._shares(horizons)

    def frozen(self) -> Floats:
        shares = zero_if_missing(shares_of(self.surface.observed[-1]))
        return np.full((len(HORIZONS), len(shares)), self.base_tfr * shares)

    def postponement_ends(self, adjustment: float) -> Floats:
        """The TFR goes evenly to `adjustment` times itself, as the mean age comes to a halt."""
        done = np.minimum(HORIZONS / POSTPONEMENT_YEARS, 1)
        tfr = self.base_tfr * (1 + (adjustment - 1) * done)
        mean_ages = self._base_mean_age() + self.pattern.pace * (1 - done).cumsum()
        rates: Floats = tfr[:, None] * self.pattern.with_mean_ages(mean_ages)
        return rates

    def on_path(self, tfrs: Points, mean_ages: Points) -> Floats:
        """The user's own path. With no mean ages, the ages are those of the forecast."""
        tfr = self._through(tfrs, self.base_tfr)
        if not mean_ages:
            return tfr[:, None] * self._shares(HORIZONS)
        mean_age = self._through(mean_ages, self._base_mean_age())
        return tfr[:, None] * self.pattern.with_mean_ages(mean_age)

    def _shares(self, horizons: Ints) -> Floats:
        return self.pattern.carried_on(horizons + self.base_year - self.surface.years[-1])

    def _base_mean_age(self) -> float:
        return float(self._shares(np.array([0]))[0] @ self.pattern.mid_ages)

    def _through(self, points: Points, base: float) -> Floats:
        """Straight lines from the base year through the later points. The last point then holds."""
        ahead = sorted(point for point in points if point[0] > self.base_year)
        knots = [(self.base_year, base), *ahead] if ahead else [max(points)]
        path: Floats = np.interp(self.years, *np.transpose(knots))
        return path


def start_of(
    surface: Surface,
    age_offset: float,
    chance: float,
    estimates: tuple[Ints, Floats, Floats] | None = None,
) -> Start | None:
    """The start from an unbroken run of years, or None if that is too short or has no births.

    `chance` is the relative sampling variance of a year's TFR. `estimates` are later years, their
    estimated TFRs, and the relative variances of those estimates.
    """
    if not (pattern := recent_pattern(surface, age_offset, chance)):
        return None
    tfrs, variances = surface.observed.sum(axis=1), np.full(len(surface.years), chance)
    if estimates and len(estimates[0]):
        later = np.tile([[0.0], [np.inf]], estimates[0].max() - surface.years[-1])
        later[:, estimates[0] - surface.years[-1] - 1] = estimates[1], estimates[2] + chance
        tfrs, variances = np.hstack([[tfrs, variances], later])
    base_year = int(surface.years[0]) + len(tfrs) - 1
    return Start(surface, pattern, recent_level(tfrs, variances), base_year, tfrs[-1])
