"""Quantile regression: the median for an estimate, and a higher quantile for its interval."""

from collections.abc import Iterable

import numpy as np

from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.forecast_weights import Numbers
from tempo_sql.solvers.parameters import COVERAGE

_PASSES = 40
_DECIMALS = 4


def width_regression(terms: Floats, misses: Floats) -> Numbers:
    """The weights that give the logarithm of the half width that covers 80 % of the misses."""
    return quantile_regression(terms, np.log(np.maximum(misses, 1e-9)), COVERAGE)


def quantile_regression(terms: Floats, outcomes: Floats, quantile: float) -> Numbers:
    """By reweighted least squares. The floor under the residuals makes the answer unique."""
    floor = 0.02 * np.abs(outcomes - np.median(outcomes)).mean()
    row_weights = np.ones(len(outcomes))
    for _ in range(_PASSES):
        weighted = terms.T * row_weights
        coefficients = np.linalg.solve(weighted @ terms, weighted @ outcomes)
        residuals = outcomes - terms @ coefficients
        side = np.where(residuals > 0, quantile, 1 - quantile)
        row_weights = side / np.maximum(np.abs(residuals), floor)
    return rounded(coefficients)


def rounded(values: Iterable[float]) -> Numbers:
    return [round(float(value), _DECIMALS) for value in values]
