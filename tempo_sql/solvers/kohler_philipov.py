"""Kohler and Philipov's (2001) tempo γ, which allows for a changing variance."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.blocks import Progress, in_blocks

_MAX_PASSES = 60
_TOLERANCE, _LARGEST_LAST_STEP = 1e-10, 1e-4
# Bounds that keep one wild year from spoiling its whole run. A year that ends on one is NaN.
_LARGEST_GAMMA, _LARGEST_VARIANCE_RATIO = 0.9, 2.0
# Within the correction for variance, γ is held as in the authors' program.
_HELD_GAMMA = 0.5


@in_blocks(kind=np.shape, cells=np.size)
def tempos(runs: Sequence[Floats], smoothing_years: int) -> list[Floats]:
    """γ for each run, from the means, variances and third central moments (rows) of its years.

    The means are smoothed over `smoothing_years`. The higher moments, and the correction that they
    give, are noisier and take about twice as many. NaN at the ends, and where it does not converge.
    """
    # [run, year, 1], so that each run has a matrix product of its own.
    means, variances, third_moments = np.array(runs).swapaxes(0, 1)[..., None]
    count = means.shape[1]
    if count < 3:
        return list(np.full((len(runs), count), np.nan))
    smoother = _smoother(count, 2 * smoothing_years - 1)
    # Unsmoothed, the correction's ripples grow with each pass where the variance rises fast.
    smoothed_slope = _slope(smoother)
    mean, kappa = _smoother(count, smoothing_years) @ means, smoother @ third_moments
    log_variance = smoother @ np.log(variances)
    variance, delta = np.exp(log_variance), _slope(log_variance) / 2

    observed_change = _slope(mean)
    gamma, corrected = observed_change, variance
    progress = Progress(len(runs))
    for passes in range(1, _MAX_PASSES + 1):
        k = delta / (1 - np.minimum(np.maximum(gamma, -_HELD_GAMMA), _HELD_GAMMA))
        unbounded = variance + (k * corrected) ** 2 + k * kappa
        previous_gamma, previous_variance = gamma, corrected
        lowest, highest = variance / _LARGEST_VARIANCE_RATIO, variance * _LARGEST_VARIANCE_RATIO
        corrected = np.minimum(np.maximum(unbounded, lowest), highest)
        gamma = observed_change + smoothed_slope @ (k * corrected)
        step = np.abs(gamma - previous_gamma)
        is_done = (step.max(axis=(1, 2)) < _TOLERANCE) | (passes == _MAX_PASSES)
        if progress.finish(is_done, gamma, step, corrected, previous_variance, unbounded):
            break
        if (rows := progress.narrow()) is not None:
            observed_change, variance, delta, kappa, gamma, corrected = (
                x[rows] for x in (observed_change, variance, delta, kappa, gamma, corrected)
            )

    gamma, step, corrected, previous_variance, unbounded = (x[..., 0] for x in progress.results)
    is_unsound = (
        (step > _LARGEST_LAST_STEP)
        | (np.abs(corrected / previous_variance - 1) > _LARGEST_LAST_STEP)
        | (corrected != unbounded)
        | (gamma >= _LARGEST_GAMMA)
    )
    gamma[:, 1:-1][is_unsound[:, :-2] | is_unsound[:, 1:-1] | is_unsound[:, 2:]] = np.nan
    gamma[:, 0] = gamma[:, -1] = np.nan
    return list(gamma)


def _slope(values: Floats) -> Floats:
    """Central differences down each column, and one-sided ones at its ends."""
    return np.asarray(np.gradient(values, axis=-2))


def _smoother(count: int, smoothing_years: int) -> Floats:
    """The matrix of a moving quadratic fit."""
    width = min(smoothing_years, count)
    fit = _quadratic_fit(width)
    rows = np.arange(count)
    starts = np.minimum(np.maximum(rows - width // 2, 0), count - width)
    smoother = np.zeros((count, count))
    smoother[rows[:, None], starts[:, None] + np.arange(width)] = fit[rows - starts]
    return smoother


@lru_cache(maxsize=16)
def _quadratic_fit(width: int) -> Floats:
    powers = np.vander(np.arange(width, dtype=np.float64), min(3, width))
    return np.asarray(powers @ np.linalg.pinv(powers), dtype=np.float64)
