"""Poisson maximum likelihood for rate = a free level for each stratum × exp(Xβ).

Given β, a stratum's level is its births over its risk-weighted exposure. Newton's method runs on
what is left, the profile likelihood, so it only ever solves for β.
"""

import numpy as np
from msgspec import Struct

from tempo_sql.solvers.arrays import Bools, Floats, Ints
from tempo_sql.solvers.sparse_design import Design

_MAX_ITERATIONS = 200
_MAX_STEP = 3.0
_TOLERANCE = 1e-8


class Problem(Struct, frozen=True):
    design: Design
    is_free: Bools  # by column; the others stay at 0
    strata: Ints  # by cell, numbered from 0 with none skipped
    births: Floats
    exposure: Floats

    def by_stratum(self, values: Floats) -> Floats:
        return np.bincount(self.strata, values).astype(np.float64)

    def mean_rows(self, weights: Floats) -> Floats:
        """Strata by columns: the weighted mean of each stratum's rows."""
        totals = self.by_stratum(weights)
        return ratio(self.design.sums(weights, self.strata, len(totals)), totals[:, None])

    def information(self, expected: Floats) -> Floats:
        means = self.mean_rows(expected)
        return self.design.cross_product(expected) - (means.T * self.by_stratum(expected)) @ means

    def expected(self, coefficients: Floats, exposure: Floats) -> Floats:
        """Each stratum's births, shared out by risk-weighted exposure."""
        weighted = exposure * np.exp(self.design.times(coefficients))
        levels = ratio(self.by_stratum(self.births), self.by_stratum(weighted))
        return levels[self.strata] * weighted


class Fit(Struct, frozen=True):
    coefficients: Floats  # one of the solutions, where several fit equally well
    is_identified: Bools
    is_unbounded: Bools  # the likelihood keeps rising as it goes to infinity
    inverse_information: Floats
    expected: Floats  # births, by cell
    weighted_exposure: Floats  # by stratum: exposure times relative risk
    levels: Floats  # by stratum; NaN where the data do not determine it
    deviance: float
    degrees_of_freedom: int
    iterations: int
    converged: bool


def ratio(above: Floats, below: Floats) -> Floats:
    """0 where there is nothing to divide by."""
    quotient: Floats = np.divide(above, below, out=np.zeros(above.shape), where=below > 0)
    return quotient


def fit(problem: Problem) -> Fit:
    """Cells whose rate goes to zero at the maximum are set aside, and the rest fitted without them."""
    design, births = problem.design, problem.births
    has_no_births = problem.is_free & (design.sums(births)[0] == 0)
    exposure = np.where(design.times(has_no_births * 1.0) > 0, 0, problem.exposure)
    has_births = (problem.by_stratum(births) > 0)[problem.strata]

    iterations, unknown_at_first = 0, None
    while True:
        is_used = has_births & (exposure > 0)
        known, unknown = _directions(problem, is_used)
        is_unknown = np.abs(unknown).sum(axis=1) > 1e-6
        unknown_at_first = is_unknown if unknown_at_first is None else unknown_at_first
        coefficients, steps, converged, vanishing = _maximize(problem, exposure, known)
        iterations += steps
        if not vanishing.any():
            break
        exposure = np.where(vanishing, 0, exposure)

    expected = problem.expected(coefficients, exposure)
    weighted = problem.by_stratum(exposure * np.exp(design.times(coefficients)))
    is_level_unknown = np.abs(problem.mean_rows(expected) @ unknown).sum(axis=1) > 1e-6
    levels = ratio(problem.by_stratum(births), weighted)
    information = known.T @ problem.information(expected) @ known
    return Fit(
        coefficients=coefficients,
        is_identified=~is_unknown,
        is_unbounded=is_unknown & ~unknown_at_first,
        inverse_information=known @ np.linalg.pinv(information, 1e-15, hermitian=True) @ known.T,
        expected=expected,
        weighted_exposure=weighted,
        levels=np.where(is_level_unknown | (weighted == 0), np.nan, levels),
        deviance=_deviance(births, expected),
        degrees_of_freedom=int((exposure > 0).sum() - (weighted > 0).sum() - known.shape[1]),
        iterations=iterations,
        converged=converged,
    )


def _directions(problem: Problem, is_used: Bools) -> tuple[Floats, Floats]:
    """Bases of the directions of β that the cells determine, and of those that they do not.

    Every cell counts alike here, so that a small group is not taken for an absent one.
    """
    free = np.flatnonzero(problem.is_free)
    information = problem.information(is_used.astype(np.float64))
    sizes, vectors = np.linalg.eigh(information[np.ix_(free, free)])
    directions = np.zeros((problem.design.size, len(free)))
    directions[free] = vectors
    is_known = sizes > 1e-11 * max(is_used.sum(), 1)
    return directions[:, is_known], directions[:, ~is_known]


def _maximize(problem: Problem, exposure: Floats, known: Floats) -> tuple[Floats, int, bool, Bools]:
    """β, the steps taken, whether they converged, and the cells whose rates are falling to zero."""
    design, births = problem.design, problem.births
    coefficients, none = np.zeros(design.size), np.zeros(design.cells, dtype=bool)
    expected = problem.expected(coefficients, exposure)
    deviance, negligible = _deviance(births, expected), 1e-11 * births.sum()
    for iteration in range(1, _MAX_ITERATIONS + 1):
        score = design.sums(births - expected)[0]
        information = known.T @ problem.information(expected) @ known
        step = known @ np.linalg.lstsq(information, known.T @ score, rcond=1e-15)[0]
        longest = np.abs(step).max(initial=0)
        if longest < _TOLERANCE:
            return coefficients + step, iteration, True, none
        if step @ score < negligible:
            change = design.times(step) - (problem.mean_rows(expected) @ step)[problem.strata]
            if (vanishing := (change < -0.1) & (births == 0) & (expected > 0)).any():
                return coefficients, iteration, False, vanishing
        step *= min(1, _MAX_STEP / longest)
        for _ in range(30):
            expected = problem.expected(coefficients + step, exposure)
            if (reached := _deviance(births, expected)) <= deviance + negligible:
                break
            step /= 2
        coefficients, deviance = coefficients + step, reached
    return coefficients, _MAX_ITERATIONS, False, none


def _deviance(births: Floats, expected: Floats) -> float:
    """The expected births sum to those observed, so only the logarithms are left."""
    seen = births > 0
    with np.errstate(divide="ignore"):
        return max(0.0, 2 * float(births[seen] @ np.log(births[seen] / expected[seen])))
