"""Schoen's (2011) exponential timing: φ*(x) = φ(x) exp(s (x − M)).

`method="exact"` solves his equation 2. `method="printed"` uses equations 3 and 4 as printed, sign
error included, and is there to reproduce his Table 1.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from tempo_sql.solvers.arrays import (
    Floats,
    aligned,
    misplaced_share,
    require_non_negative,
    shares_of,
)
from tempo_sql.solvers.blocks import in_blocks, parted
from tempo_sql.solvers.surface import Surface

_MAX_STEPS = 200
_LARGEST_S = 30.0


def pivot_age(ages: ArrayLike, rates: ArrayLike, s: float, method: str = "exact") -> float:
    """The age M at which re-timing by `s` leaves the rate unchanged. NaN if all rates are zero."""
    x, shares = _schedule(ages, rates)
    if _is_printed(method):
        mean, variance = _moments(x, shares)
        return float(mean - s * variance / 2)
    return float(_Tilting(x, shares[None]).pivot(np.array([s]))[0])


def retime(ages: ArrayLike, rates: ArrayLike, s: float, method: str = "exact") -> Floats:
    """The rates re-timed by `s` (equation 5). The exact method keeps their sum."""
    pivot = pivot_age(ages, rates, s, method)
    x, values = aligned(ages=ages, rates=rates)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(values > 0, values * np.exp(s * (x - pivot)), 0.0)


def s_for_mean(ages: ArrayLike, rates: ArrayLike, mean_age: float) -> float:
    """The s that moves the mean age to `mean_age`. NaN if that lies outside the ages with births."""
    x, shares = _schedule(ages, rates)
    return float(_Tilting(x, shares[None]).s_for_means(np.array([mean_age]))[0])


def s_for_factor(ages: ArrayLike, rates: ArrayLike, factor: float, method: str = "exact") -> float:
    """The s whose overall factor exp(sM) is `factor`. NaN if there is none."""
    x, shares = _schedule(ages, rates)
    if not factor > 0:
        raise ValueError("factor must be positive")
    log_factor = np.log(factor)
    if _is_printed(method):
        mean, variance = _moments(x, shares)
        with np.errstate(invalid="ignore", divide="ignore"):
            return float((mean - np.sqrt(mean**2 - 2 * variance * log_factor)) / variance)

    tilting = _Tilting(x, shares[None])

    def error_and_slope(s: Floats) -> tuple[Floats, Floats]:
        return s * tilting.pivot(s) - log_factor, tilting.moments(s)[0]

    return float(_increasing_root(error_and_slope, 1)[0])


def overall_factor(ages: ArrayLike, rates: ArrayLike, g: ArrayLike) -> float:
    """F, the mean over births of a timing function g(x) (equation 7). NaN if all rates are zero."""
    _, _, weights = aligned(ages=ages, rates=rates, g=g)
    require_non_negative(g=weights)
    return float(_schedule(ages, rates)[1] @ weights) if len(weights) else np.nan


def retime_by(ages: ArrayLike, rates: ArrayLike, g: ArrayLike) -> Floats:
    """The rates re-timed by any function, given as g at each age (equation 6). Their sum is kept.

    NaN if g is zero wherever there are births.
    """
    _, values, weights = aligned(ages=ages, rates=rates, g=g)
    factor = overall_factor(ages, rates, g) or np.nan
    return np.where(values > 0, values * weights / factor, 0.0)


def crossover_ages(ages: ArrayLike, rates: ArrayLike, g: ArrayLike) -> Floats:
    """The ages at which a timing function g(x) equals its mean over births (equation 7).

    Between the ages given, g is interpolated geometrically where it is positive, which is exact
    for exponential timing. A constant g has no crossover.
    """
    x, _, weights = aligned(ages=ages, rates=rates, g=g)
    level = overall_factor(ages, rates, g)
    by_age = np.argsort(x)
    x, weights = x[by_age], weights[by_age]
    if not level > 0 or np.allclose(weights, level, rtol=1e-12, atol=0):
        return np.empty(0)
    gaps = np.log(weights / level) if weights.min() > 0 else weights - level
    gaps[np.abs(gaps) < 1e-12] = 0
    left = np.flatnonzero(gaps[:-1] * gaps[1:] < 0)
    between = x[left] + np.diff(x)[left] * gaps[left] / (gaps[left] - gaps[left + 1])
    return np.sort(np.concatenate([between, x[gaps == 0]]))


@in_blocks(kind=lambda run: run.ages.tobytes(), cells=lambda run: run.rates.size)
def timing_changes(runs: Sequence[Surface]) -> list[dict[str, Floats]]:
    """Carry each year to the next, on the ages that both have. A run's first year has no value."""
    x = runs[0].ages.astype(np.float64)
    before = np.concatenate([run.rates[:-1] for run in runs])
    after = np.concatenate([run.rates[1:] for run in runs])
    is_unshared = np.isnan(before + after)
    before[is_unshared] = after[is_unshared] = 0
    with np.errstate(invalid="ignore", divide="ignore"):
        level_factor = after.sum(axis=1) / before.sum(axis=1)
    tilting, after = _Tilting(x, shares_of(before)), shares_of(after)
    s = tilting.s_for_means(np.vecdot(after, x))
    return parted(
        [len(run.years) - 1 for run in runs],
        s=s,
        pivot_age=tilting.pivot(s),
        level_factor=level_factor,
        misfit=misplaced_share(tilting.shares_at(s), after),
    )


@in_blocks(kind=lambda run: run[0].ages.tobytes(), cells=lambda run: run[0].rates.size)
def retime_to_means(runs: Sequence[tuple[Surface, Floats]]) -> list[dict[str, Floats]]:
    """The `s` that gives each year its mean age, and the years' `shares` by age once re-timed."""
    rates = np.concatenate([run.observed for run, _ in runs])
    tilting = _Tilting(runs[0][0].ages.astype(np.float64), shares_of(rates))
    s = tilting.s_for_means(np.concatenate([means for _, means in runs]))
    return parted([len(means) for _, means in runs], s=s, shares=tilting.shares_at(s))


def _is_printed(method: str) -> bool:
    if method not in ("exact", "printed"):
        raise ValueError(f"method must be 'exact' or 'printed', not {method!r}")
    return method == "printed"


def _schedule(ages: ArrayLike, rates: ArrayLike) -> tuple[Floats, Floats]:
    x, values = aligned(ages=ages, rates=rates)
    require_non_negative(ages=x, rates=values)
    if not len(x):
        return np.zeros(1), np.full(1, np.nan)
    return x, shares_of(values)


def _moments(x: Floats, shares: Floats) -> tuple[Floats, Floats]:
    mean = shares @ x
    return mean, shares @ x**2 - mean**2


class _Tilting:
    """Schedules, as shares by [schedule, age], to be re-timed each by an s of its own."""

    def __init__(self, x: Floats, shares: Floats) -> None:
        self._shares, self._mean = shares, np.vecdot(shares, x)
        self._powers = np.array([np.ones(len(x)), x, x * x])
        has_births, ages = shares > 0, np.broadcast_to(x, shares.shape)
        self._youngest = ages.min(axis=1, where=has_births, initial=x.max())
        self._oldest = ages.max(axis=1, where=has_births, initial=x.min())
        # Ages without births count as the mean, so that they cannot overflow.
        self._centred = (x - self._mean[:, None]) * has_births

    def shares_at(self, s: Floats) -> Floats:
        return shares_of(self._scaled(s))

    def moments(self, s: Floats) -> tuple[Floats, Floats]:
        """The mean age and the variance once re-timed."""
        total, first, second = np.vecdot(self._scaled(s), self._powers[:, None])
        return first / total, second / total - (first / total) ** 2

    def pivot(self, s: Floats) -> Floats:
        """M = ln(Σ φ exp(sx)) / s: by expm1 for a small s, and about the largest term for a large one."""
        largest = self._largest_exponent(s)
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            small = np.log1p(np.vecdot(self._shares, np.expm1(s[:, None] * self._centred)))
            large = largest + np.log(self._scaled(s).sum(axis=1))
            excess = np.where(largest < 1, small, large) / s
        pivot: Floats = self._mean + np.where(np.abs(s) < 1e-100, 0.0, excess)
        return pivot

    def s_for_means(self, means: Floats) -> Floats:
        targets = np.where((self._youngest < means) & (means < self._oldest), means, np.nan)

        def error_and_slope(s: Floats) -> tuple[Floats, Floats]:
            mean, variance = self.moments(s)
            return mean - targets, variance

        return _increasing_root(error_and_slope, len(targets))

    def _largest_exponent(self, s: Floats) -> Floats:
        exponent: Floats = s * (np.where(s > 0, self._oldest, self._youngest) - self._mean)
        return exponent

    def _scaled(self, s: Floats) -> Floats:
        """φ exp(sx), over the largest exp(sx)."""
        exponents = s[:, None] * self._centred - self._largest_exponent(s)[:, None]
        scaled: Floats = self._shares * np.exp(exponents)
        return scaled


def _increasing_root(function: Callable[[Floats], tuple[Floats, Floats]], count: int) -> Floats:
    """Newton's method from zero, bisecting when a step leaves the bracket. NaN without a root."""
    s = np.zeros(count)
    low, high = s - _LARGEST_S, s + _LARGEST_S
    for _ in range(_MAX_STEPS):
        error, slope = function(s)
        is_open = np.abs(error) > 1e-12
        if not is_open.any():
            break
        low, high = np.where(error < 0, s, low), np.where(error > 0, s, high)
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            newton = s - error / slope
        step = np.where((low < newton) & (newton < high), newton, (low + high) / 2)
        s = np.where(is_open, step, s)
    return np.where(np.abs(error) < 1e-9, s, np.nan)
