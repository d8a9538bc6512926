"""Yearly figures that are observed with sampling error, smoothed as far as that error calls for."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.blocks import in_blocks
from tempo_sql.solvers.parameters import named_numbers

FIGURES = ("mean_age", "log_tfr")


class Steps(NamedTuple):
    """How a true figure moves: its yearly steps are a first-order autoregression.

    `python -m benchmarks.fit_smoothing` fits them, into parameters/smoothing.json.
    """

    step_variance: float
    step_correlation: float  # from one year to the next


def smooth(figure: str, values: Floats, precisions: Floats) -> dict[str, Floats]:
    """The expected true values of consecutive years and their central differences, with variances.

    A precision is one over a value's sampling variance, or zero for a year that has no value. As
    the precisions grow, the result tends to what was observed. The ends have no difference.
    """
    return smooth_given(_fitted_steps(figure), values, precisions)


@in_blocks(kind=lambda run: len(run[0]), cells=lambda run: len(run[0]) ** 2)
def smooth_runs(runs: Sequence[tuple[Floats, Floats]], figure: str) -> list[dict[str, Floats]]:
    """As `smooth`, for many runs' values and precisions at once."""
    smoothed = smooth(figure, *np.array(runs).swapaxes(0, 1))
    return [dict(zip(smoothed, run, strict=True)) for run in zip(*smoothed.values(), strict=True)]


def smooth_given(steps: Steps, values: Floats, precisions: Floats) -> dict[str, Floats]:
    """As `smooth`, for any model of the true figure's steps. The years are the last axis."""
    results = np.full((4, *values.shape), np.nan)
    if (count := values.shape[-1]) >= 3:
        expected, own, change, change_variance = results
        is_known = np.asarray(precisions.any(axis=-1))
        weights = np.where(is_known[..., None], precisions, 1.0)  # any that can be solved
        precision = _prior_precision(steps, count) + weights[..., None] * np.identity(count)
        covariance = np.linalg.inv(precision)
        level = (np.vecdot(values, weights) / weights.sum(axis=-1))[..., None]
        expected[:] = level + np.vecdot(covariance, (weights * (values - level))[..., None, :])
        own[:], two_apart = covariance.diagonal(0, -2, -1), covariance.diagonal(2, -2, -1)
        change[..., 1:-1] = (expected[..., 2:] - expected[..., :-2]) / 2
        change_variance[..., 1:-1] = (own[..., 2:] + own[..., :-2] - 2 * two_apart) / 4
        results[:, ~is_known] = np.nan
    return dict(zip(("value", "variance", "change", "change_variance"), results, strict=True))


@cache
def _fitted_steps(figure: str) -> Steps:
    if figure not in FIGURES:
        raise ValueError(f"figure must be one of {', '.join(FIGURES)}, not {figure!r}")
    return Steps(*(named_numbers()[f"{figure}_{name}".upper()] for name in Steps._fields))


@lru_cache(maxsize=128)
def _prior_precision(steps: Steps, count: int) -> Floats:
    """Of the values themselves. It says nothing of their level."""
    lags = np.abs(np.subtract.outer(np.arange(count - 1), np.arange(count - 1)))
    covariance = steps.step_variance * steps.step_correlation**lags
    differences = np.diff(np.eye(count), axis=0)
    precision: Floats = differences.T @ np.linalg.solve(covariance, differences)
    return precision
