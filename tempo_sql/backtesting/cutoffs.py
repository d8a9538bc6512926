"""A series as it looked at the end of an earlier year, beside what came after."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tempo_sql.solvers.arrays import Bools, Floats
from tempo_sql.solvers.cohort_forecast import YOUNGEST_FORECAST_AGE, years_ahead
from tempo_sql.solvers.cohort_shift import CohortShift, estimate, estimates
from tempo_sql.solvers.surface import Surface
from tempo_sql.solvers.trends import MIN_FORECAST_YEARS, Trends, recent_trends

# TFR† counts as settled with this many later years, and a cohort as complete at this age.
SETTLING_YEARS = 16
COMPLETE_AGE = 44

Run = tuple[str, str, Surface]  # source, population, and one unbroken run of its years


@dataclass(frozen=True)
class Known:
    """All that a forecast may use. It holds no later year."""

    surface: Surface
    trends: Trends
    shift: CohortShift

    @cached_property
    def tfr(self) -> Floats:
        tfr: Floats = np.nansum(self.surface.rates, axis=1)
        return tfr

    @cached_property
    def births_so_far(self) -> Floats:
        """By cohort, in the order of `solvers.cohort_forecast`."""
        lived = self.surface.by_cohort(np.nan_to_num(self.surface.rates))[::-1]
        so_far: Floats = np.tril(lived[: len(self.surface.ages)]).sum(axis=1)
        return so_far


@dataclass(frozen=True)
class Cutoff:
    source: str
    population: str
    known: Known
    later_years: int
    settled_tfr_dagger: Floats  # for the known years, from the whole series
    later_rates: Floats  # [cohort, age]; zero where lived already, NaN beyond the whole series

    @property
    def year(self) -> int:
        return int(self.known.surface.years[-1])

    @property
    def key(self) -> tuple[str, str, int, int]:
        return self.source, self.population, self.year, self.known.trends.years

    @property
    def is_settled(self) -> bool:
        return self.later_years >= SETTLING_YEARS

    @cached_property
    def is_forecast(self) -> Bools:
        """The cohorts that were seen from the first age to the youngest one we forecast from."""
        ages = self.known.surface.ages
        is_open = (ages >= YOUNGEST_FORECAST_AGE) & (ages < COMPLETE_AGE)
        is_forecast: Bools = is_open & (self.known.births_so_far > 0)  # NaN if first seen too old
        return is_forecast

    @cached_property
    def is_completed(self) -> Bools:
        """Those of them that the whole series follows to the end."""
        return self.is_forecast & (self.known.surface.ages + self.later_years >= COMPLETE_AGE)

    def followed(self, rates: Floats) -> Floats:
        """Sum each cohort's rates as far as the whole series follows it, up to the complete age."""
        is_seen = np.isfinite(self.later_rates) & (self.known.surface.ages <= COMPLETE_AGE)
        total: Floats = np.where(is_seen, rates, 0.0).sum(axis=1)
        return total


def between(surface: Surface, first_year: float, last_year: float) -> Surface:
    is_kept = (surface.years >= first_year) & (surface.years <= last_year)
    return Surface(surface.years[is_kept], surface.ages, surface.rates[is_kept])


def cutoffs(runs: Iterable[Run]) -> list[Cutoff]:
    return [cutoff for run in runs for cutoff in _cut(*run)]


def _cut(source: str, population: str, whole: Surface) -> Iterator[Cutoff]:
    """Cut one unbroken run at each earlier year in which a forecast would have been given."""
    if len(whole.years) <= MIN_FORECAST_YEARS or not (final := estimate(whole)).is_settled:
        return
    youngest_first = whole.by_cohort(np.nan_to_num(whole.rates))[::-1]
    is_ahead = years_ahead(whole) > 0
    parts = [between(whole, -np.inf, year) for year in whole.years[MIN_FORECAST_YEARS - 1 : -1]]
    for surface, shift in zip(parts, estimates(parts, "iterated_mean"), strict=True):
        if shift.is_settled and (trends := recent_trends(surface)):
            length = len(surface.years)
            later_years = len(whole.years) - length
            later = np.where(is_ahead, youngest_first[later_years:][: len(whole.ages)], 0.0)
            known = Known(surface, trends, shift)
            yield Cutoff(source, population, known, later_years, final.tfr_dagger[:length], later)
