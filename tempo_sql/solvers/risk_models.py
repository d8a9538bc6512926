"""Hoem and Mureşan's two models, and the covariance of what they estimate.

The parameters are the coefficients and then, for each period, the log of its total: the
standardized TFR, or the level of a hazard.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from tempo_sql.solvers import poisson
from tempo_sql.solvers.arrays import Floats, Ints
from tempo_sql.solvers.poisson import Fit, Problem, ratio
from tempo_sql.solvers.sparse_design import Design, Slot, indicator_slots, spline_slots


class Terms(NamedTuple):
    size: int  # coefficients are numbered below this
    free: Ints  # those to estimate; the others are baselines, or not in the model
    pair_patterns: Ints  # with the next: which coefficients apply to which pattern
    pair_parameters: Ints

    def problem(
        self, patterns: Ints, splines: list[Slot], strata: Ints, births: Floats, exposure: Floats
    ) -> Problem:
        if ((births > 0) & (exposure == 0)).any():
            raise ValueError("a cell has births but no exposure")
        is_free = np.isin(np.arange(self.size), self.free)
        used = np.isin(self.pair_parameters, np.flatnonzero(is_free))
        slots = indicator_slots(patterns, self.pair_patterns[used], self.pair_parameters[used])
        design = Design(slots + splines, len(patterns), self.size)
        return Problem(design, is_free, strata, births, exposure)


class Spline(NamedTuple):
    points: Floats  # by cell
    knots: Floats
    parameters: Ints  # by knot


class RiskModel(Struct, frozen=True, dict=True):
    problem: Problem
    years: Ints  # by stratum, as are the next two
    ages: Ints
    widths: Floats

    @cached_property
    def fit(self) -> Fit:
        return poisson.fit(self.problem)

    @cached_property
    def periods(self) -> Ints:
        return np.unique(self.years, return_inverse=True)[1]

    @cached_property
    def estimates(self) -> Floats:
        """By parameter; NaN where there is none."""
        logs = np.log(np.where(self._totals > 0, self._totals, np.nan))
        return np.append(np.where(self.fit.is_identified, self.fit.coefficients, np.nan), logs)

    @cached_property
    def dispersion(self) -> float:
        """Pearson's statistic for each degree of freedom, or NaN if none is left."""
        fit, problem = self.fit, self.problem
        has_births = problem.by_stratum(problem.births) > 0  # other strata show no scatter
        idle_cells = (~has_births[problem.strata]).sum() - (~has_births).sum()
        if (degrees := fit.degrees_of_freedom - idle_cells) < 1:
            return np.nan
        return float(ratio((problem.births - fit.expected) ** 2, fit.expected).sum() / degrees)

    def scores(self, units: Ints, count: int, cells: Ints, residuals: Floats) -> Floats:
        """Units by parameters: each woman's or cluster's part in the estimating equations."""
        strata, periods = self.problem.strata[cells], len(self._totals)
        slopes = self.problem.design.sums_of(cells, residuals, units, count)
        # The rest is the same within a stratum, and a hazard has only one.
        runs = np.flatnonzero(np.diff(units * len(self.years) + strata, prepend=-1))
        units, strata, residuals = units[runs], strata[runs], np.add.reduceat(residuals, runs)
        for column in np.flatnonzero(self.problem.is_free):
            slopes[:, column] -= np.bincount(units, residuals * self._means[column][strata], count)
        entries = units * periods + self.periods[strata]
        totals = np.bincount(entries, residuals * self._loadings[strata], count * periods)
        return np.hstack([slopes, totals.reshape(count, periods)])

    def covariance(self, of_scores: Floats | None = None) -> Floats:
        """Of the parameters, from that of the scores; by default, as the Poisson model has it."""
        size, fit = self.problem.design.size, self.fit
        births = self.problem.by_stratum(self.problem.births)
        if of_scores is None:
            own = np.bincount(self.periods, births * self._loadings**2)
            of_scores = np.diag(np.append(np.zeros(size), own))
            of_scores[:size, :size] = self.problem.information(fit.expected)
        # A higher relative risk lowers the baseline in proportion to that group's share of births.
        shares = np.zeros((len(self._totals), size))
        np.add.at(shares, self.periods, (self._means * births * self._loadings).T)
        influence = np.eye(len(of_scores))
        influence[:size, :size] = fit.inverse_information
        influence[size:, :size] = -shares @ fit.inverse_information
        return influence @ of_scores @ influence.T

    def entries(self, covariance: Floats) -> dict[str, Ints | Floats]:
        """The covariances worth keeping: of what was estimated, but not of two periods."""
        size = self.problem.design.size
        is_estimated = np.isfinite(self.estimates)
        is_estimated[:size] &= self.problem.is_free
        one, other = np.nonzero(np.outer(is_estimated, is_estimated))
        kept = (np.minimum(one, other) < size) | (one == other)
        one, other = one[kept], other[kept]
        return {"parameter": one, "other_parameter": other, "covariance": covariance[one, other]}

    @cached_property
    def _totals(self) -> Floats:
        return np.bincount(self.periods, self.fit.levels * self.widths).astype(np.float64)

    @cached_property
    def _means(self) -> Floats:
        return np.ascontiguousarray(self.problem.mean_rows(self.fit.expected).T)

    @cached_property
    def _loadings(self) -> Floats:
        """What one more birth in a stratum adds to the log of its period's total."""
        return ratio(self.widths, self.fit.weighted_exposure * self._totals[self.periods])


def standardization(
    years: Ints,
    ages: Ints,
    widths: Floats,
    patterns: Ints,
    births: Floats,
    exposure: Floats,
    terms: Terms,
) -> RiskModel:
    """Section 3: a free rate for each age and period, times the relative risks."""
    keys = years * (ages.max() + 1) + ages
    _, first, strata = np.unique(keys, return_index=True, return_inverse=True)
    problem = terms.problem(patterns, [], strata, births, exposure)
    return RiskModel(problem, years[first], ages[first], widths[first])


def hazard(
    splines: Sequence[Spline], patterns: Ints, births: Floats, exposure: Floats, terms: Terms
) -> RiskModel:
    """Section 4: one level, times a spline in each clock, times the relative risks."""
    slots = [slot for spline in splines for slot in spline_slots(*spline)]
    problem = terms.problem(patterns, slots, np.zeros_like(patterns), births, exposure)
    only = np.zeros(1, dtype=np.int64)
    return RiskModel(problem, only, only, np.ones(1))
