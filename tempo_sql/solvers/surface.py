"""Rates by year and age, and the same rates seen by cohort."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from msgspec import Struct
from numpy.typing import ArrayLike

from tempo_sql.solvers.ages import OLDEST_AGE
from tempo_sql.solvers.arrays import (
    Floats,
    Ints,
    aligned,
    distinct,
    require_non_negative,
    unbroken_runs,
    whole,
    windows,
    zero_if_missing,
)


class Surface(Struct, frozen=True, dict=True):
    """Consecutive years (rows) by consecutive ages (columns). NaN is an unobserved cell.

    The rates of `side_by_side` have a further axis in front.
    """

    years: Ints
    ages: Ints
    rates: Floats

    @cached_property
    def cohorts(self) -> Ints:
        """Every value of year − age, in order."""
        return np.arange(self.years[0] - self.ages[-1], self.years[-1] - self.ages[0] + 1)

    @cached_property
    def observed(self) -> Floats:
        """The rates, with zero for an unobserved cell."""
        return zero_if_missing(self.rates)

    def by_cohort(self, cells: Floats) -> Floats:
        """Rearrange [year, age] as [cohort, age], with NaN where a cohort was not seen."""
        result = np.full((*cells.shape[:-2], len(self.cohorts), len(self.ages)), np.nan)
        columns = np.arange(len(self.ages))
        result[..., np.arange(len(self.years))[:, None] + columns[::-1], columns] = cells
        return result

    def by_period(self, per_cohort: Floats) -> Floats:
        """Lay one value a cohort out as [year, age]."""
        return windows(per_cohort, len(self.ages))[..., ::-1]


def side_by_side(runs: Sequence[Surface]) -> Surface:
    """Runs on the same ages as [run, year, age]. The first is the longest, and lends its years."""
    rates = np.full((len(runs), *runs[0].rates.shape), np.nan)
    for cells, run in zip(rates, runs, strict=True):
        cells[: len(run.years)] = run.rates
    return Surface(runs[0].years, runs[0].ages, rates)


def surfaces(years: ArrayLike, ages: ArrayLike, rates: ArrayLike) -> list[Surface]:
    """Scatter cells, given in any order, into one surface for each unbroken run of years."""
    year_values, age_values, rate_values = aligned(years=years, ages=ages, rates=rates)
    require_non_negative(ages=age_values, rates=rate_values)
    if not len(rate_values):
        return []
    if np.count_nonzero(age_values > OLDEST_AGE):
        raise ValueError(f"ages must not exceed {OLDEST_AGE}")
    if surface := _in_order(year_values, age_values, rate_values):
        return [surface]
    whole_years, whole_ages = whole("years", year_values), whole("ages", age_values)
    distinct_years = distinct(whole_years)
    all_ages = np.arange(whole_ages.min(), whole_ages.max() + 1)
    grid = np.full((len(distinct_years), len(all_ages)), np.nan)
    grid[distinct_years.searchsorted(whole_years), whole_ages - all_ages[0]] = rate_values
    if np.isfinite(grid).sum() != len(rate_values):
        raise ValueError("years and ages name the same cell twice: pass one series at a time")
    return [
        Surface(distinct_years[run], all_ages, grid[run]) for run in unbroken_runs(distinct_years)
    ]


def _in_order(years: Floats, ages: Floats, rates: Floats) -> Surface | None:
    """Cells that come year by year with none missing, as most do, are a surface already."""
    year, age = int(years[0]), int(ages[0])
    shape = int(years[-1]) - year + 1, int(ages[-1]) - age + 1
    if min(shape) < 1 or shape[0] * shape[1] != len(rates):
        return None
    rows, columns = np.arange(year, year + shape[0]), np.arange(age, age + shape[1])
    is_misplaced = (years.reshape(shape) != rows[:, None]) | (ages.reshape(shape) != columns)
    return None if is_misplaced.any() else Surface(rows, columns, rates.reshape(shape))
