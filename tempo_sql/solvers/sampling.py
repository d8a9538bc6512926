"""The variance of sums over a sample's units, drawn with replacement within strata."""

import numpy as np

from tempo_sql.solvers.arrays import Floats, Ints


class SampleVariance:
    """Σ over strata of n / (n − 1) × the units' scatter about their mean, a batch at a time.

    A stratum's only unit is compared with zero, the mean of all scores, which errs on the wide side.
    """

    def __init__(self, units_by_stratum: Ints, size: int, *, is_diagonal: bool = False) -> None:
        self._is_diagonal = is_diagonal
        others = np.maximum(units_by_stratum - 1, 1)
        self._scales = units_by_stratum / others
        self._centrings = np.sqrt((units_by_stratum > 1) / others)
        self._sums = np.zeros((len(units_by_stratum), size))
        self._scatter = self._square(self._sums)

    def add(self, strata: Ints, scores: Floats) -> None:
        """Units by scores, with the units in the order of their strata."""
        present, starts = np.unique(strata, return_index=True)
        for stratum, rows in zip(present, np.split(scores, starts[1:]), strict=True):
            self._sums[stratum] += np.ones(len(rows)) @ rows
            self._scatter += self._scales[stratum] * self._square(rows)

    def result(self) -> Floats:
        return self._scatter - self._square(self._sums * self._centrings[:, None])

    def _square(self, rows: Floats) -> Floats:
        square: Floats = np.einsum("ij,ij->j", rows, rows) if self._is_diagonal else rows.T @ rows
        return square
