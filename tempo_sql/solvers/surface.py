"""Rates by year and age, and the same rates seen by cohort."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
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
)


@dataclass(frozen=True)
class Surface:
    """Consecutive years (rows) by consecutive ages (columns). NaN is an unobserved cell."""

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
        return np.where(np.isnan(self.rates), 0.0, self.rates)

    def by_cohort(self, cells: Floats) -> Floats:
        """Rearrange [year, age] as [cohort, age], with NaN where a cohort was not seen."""
        result = np.full((len(self.cohorts), len(self.ages)), np.nan)
        columns = np.arange(len(self.ages))
        result[np.arange(len(self.years))[:, None] + columns[::-1], columns] = cells
        return result

    def by_period(self, per_cohort: Floats) -> Floats:
        """Lay one value a cohort out as [year, age]."""
        return sliding_window_view(per_cohort, len(self.ages))[:, ::-1]


def surfaces(years: ArrayLike, ages: ArrayLike, rates: ArrayLike) -> list[Surface]:
    """Scatter cells, given in any order, into one surface for each unbroken run of years."""
    year_values, age_values, rate_values = aligned(years=years, ages=ages, rates=rates)
    require_non_negative(ages=age_values, rates=rate_values)
    if not len(rate_values):
        return []
    if age_values.max() > OLDEST_AGE:
        raise ValueError(f"ages must not exceed {OLDEST_AGE}")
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
