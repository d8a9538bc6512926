"""Yearly figures that are observed with sampling error, smoothed as far as that error calls for."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tempo_sql.solvers.arrays import Floats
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
    if figure not in FIGURES:
        raise ValueError(f"figure must be one of {', '.join(FIGURES)}, not {figure!r}")
    steps = Steps(*(named_numbers()[f"{figure}_{name}".upper()] for name in Steps._fields))
    return smooth_given(steps, values, precisions)


def smooth_given(steps: Steps, values: Floats, precisions: Floats) -> dict[str, Floats]:
    """As `smooth`, for any model of the true figure's steps."""
    expected, own, change, change_variance = np.full((4, len(values)), np.nan)
    if len(values) >= 3 and precisions.any():
        covariance = np.linalg.inv(_prior_precision(steps, len(values)) + np.diag(precisions))
        level = np.average(values, weights=precisions)
        expected, own = level + covariance @ (precisions * (values - level)), covariance.diagonal()
        change[1:-1] = (expected[2:] - expected[:-2]) / 2
        change_variance[1:-1] = (own[2:] + own[:-2] - 2 * covariance.diagonal(2)) / 4
    return {
        "value": expected,
        "variance": own,
        "change": change,
        "change_variance": change_variance,
    }


@lru_cache(maxsize=128)
def _prior_precision(steps: Steps, count: int) -> Floats:
    """Of the values themselves. It says nothing of their level."""
    lags = np.abs(np.subtract.outer(np.arange(count - 1), np.arange(count - 1)))
    covariance = steps.step_variance * steps.step_correlation**lags
    differences = np.diff(np.eye(count), axis=0)
    precision: Floats = differences.T @ np.linalg.solve(covariance, differences)
    return precision
