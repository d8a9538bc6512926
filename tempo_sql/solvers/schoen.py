"""Schoen's (2011) exponential timing: φ*(x) = φ(x) exp(s (x − M)).

`method="exact"` solves his equation 2. `method="printed"` uses equations 3 and 4 as printed, sign
error included, and is there to reproduce his Table 1.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tempo_sql.solvers.arrays import (
    Floats,
    aligned,
    misplaced_share,
    require_non_negative,
    shares_of,
)
from tempo_sql.solvers.surface import Surface

_MAX_STEPS = 200
_LARGEST_S = 30.0


def pivot_age(ages: ArrayLike, rates: ArrayLike, s: float, method: str = "exact") -> float:
    """The age M at which re-timing by `s` leaves the rate unchanged. NaN if all rates are zero."""
    x, shares = _schedule(ages, rates)
    if _is_printed(method):
        mean, variance = _moments(x, shares)
        return float(mean - s * variance / 2)
    return float(_pivot(x, shares, np.float64(s)))


def retime(ages: ArrayLike, rates: ArrayLike, s: float, method: str = "exact") -> Floats:
    """The rates re-timed by `s` (equation 5). The exact method keeps their sum."""
    pivot = pivot_age(ages, rates, s, method)
    x, values = aligned(ages=ages, rates=rates)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(values > 0, values * np.exp(s * (x - pivot)), 0.0)


def s_for_mean(ages: ArrayLike, rates: ArrayLike, mean_age: float) -> float:
    """The s that moves the mean age to `mean_age`. NaN if that lies outside the ages with births."""
    x, shares = _schedule(ages, rates)
    return float(_s_for_means(x, shares[None], np.array([mean_age]))[0])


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

    def error_and_slope(s: Floats) -> tuple[Floats, Floats]:
        return s * _pivot(x, shares, s) - log_factor, _tilted(x, shares, s) @ x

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


@dataclass(frozen=True)
class TimingChanges:
    """One value for each year after a surface's first."""

    s: Floats
    pivot_age: Floats
    level_factor: Floats
    misfit: Floats


def timing_changes(surface: Surface) -> TimingChanges:
    """Carry each year to the next, on the ages that both have."""
    x = surface.ages.astype(np.float64)
    shared = np.isfinite(surface.rates[:-1] + surface.rates[1:])
    before, after = (np.where(shared, r, 0.0) for r in (surface.rates[:-1], surface.rates[1:]))
    with np.errstate(invalid="ignore", divide="ignore"):
        level_factor = after.sum(axis=1) / before.sum(axis=1)
    before, after = shares_of(before), shares_of(after)
    s = _s_for_means(x, before, after @ x)
    misfit = misplaced_share(_tilted(x, before, s), after)
    return TimingChanges(s, _pivot(x, before, s), level_factor, misfit)


def retime_to_means(ages: Floats, rates: Floats, means: Floats) -> tuple[Floats, Floats]:
    """The s that gives each row of rates its mean age, and the rows' shares by age once re-timed."""
    shares = shares_of(rates)
    s = _s_for_means(ages, shares, means)
    return s, _tilted(ages, shares, s)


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


def _exponents(x: Floats, shares: Floats, s: ArrayLike) -> Floats:
    """s (x − mean), and −∞ at ages without births so that they cannot overflow."""
    centred = x - (shares @ x)[..., None]
    return np.where(shares == 0, -np.inf, np.asarray(s)[..., None] * centred)


def _tilted(x: Floats, shares: Floats, s: Floats) -> Floats:
    exponents = _exponents(x, shares, s)
    return shares_of(shares * np.exp(exponents - exponents.max(axis=-1, keepdims=True)))


def _pivot(x: Floats, shares: Floats, s: ArrayLike) -> Floats:
    """M = ln(Σ φ exp(sx)) / s: by expm1 for a small s, and about the largest term for a large one."""
    exponents = _exponents(x, shares, s)
    largest = exponents.max(axis=-1)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        small = np.log1p((shares * np.expm1(exponents)).sum(axis=-1))
        large = largest + np.log((shares * np.exp(exponents - largest[..., None])).sum(axis=-1))
        excess = np.where(largest < 1, small, large) / s
    pivot: Floats = shares @ x + np.where(np.abs(s) < 1e-100, 0.0, excess)
    return pivot


def _s_for_means(x: Floats, shares: Floats, targets: Floats) -> Floats:
    def error_and_slope(s: Floats) -> tuple[Floats, Floats]:
        mean, variance = _moments(x, _tilted(x, shares, s))
        return mean - targets, variance

    youngest = np.where(shares > 0, x, np.inf).min(axis=1)
    oldest = np.where(shares > 0, x, -np.inf).max(axis=1)
    targets = np.where((youngest < targets) & (targets < oldest), targets, np.nan)
    return _increasing_root(error_and_slope, len(targets))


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
