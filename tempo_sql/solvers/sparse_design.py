"""A design matrix held as the few entries that each cell has."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from tempo_sql.solvers.arrays import Floats, Ints


class Slot(NamedTuple):
    """One entry for each cell. A cell with nothing to put here has the value 0."""

    columns: Ints
    values: Floats


class Design(Struct, frozen=True, dict=True):
    slots: Sequence[Slot]
    cells: int
    size: int  # the number of columns

    def times(self, coefficients: Floats) -> Floats:
        product = np.zeros(self.cells)
        for columns, values in self.slots:
            product += coefficients[columns] * values
        return product

    def sums_of(self, cells: Ints, weights: Floats, groups: Ints, count: int) -> Floats:
        """As `sums`, of some cells, which may repeat."""
        columns, values = (by_cell.take(cells, axis=0) for by_cell in self._by_cell)
        entries = columns + (groups * self.size)[:, None]
        values *= weights[:, None]
        sums = np.bincount(entries.ravel(), values.ravel(), count * self.size)
        return sums.astype(float, copy=False).reshape(count, self.size)

    @cached_property
    def _by_cell(self) -> tuple[NDArray[np.int16], Floats]:
        """A cell's entries side by side, so that one visit to memory fetches them."""
        shape = (self.cells, len(self.slots))
        columns, values = np.empty(shape, np.int16), np.empty(shape)
        for at, slot in enumerate(self.slots):
            columns[:, at], values[:, at] = slot
        return columns, values

    def sums(self, weights: Floats, groups: Ints | int = 0, count: int = 1) -> Floats:
        """Groups by columns: the weighted sum of each group's rows."""
        sums = np.zeros(count * self.size)
        for columns, values in self.slots:
            sums += np.bincount(groups * self.size + columns, weights * values, len(sums))
        return sums.reshape(count, self.size)

    def cross_product(self, weights: Floats) -> Floats:
        """X′WX."""
        half = np.zeros(self.size**2)
        for one, other in combinations(self.slots, 2):
            entries = one.columns * self.size + other.columns
            half += np.bincount(entries, weights * one.values * other.values, len(half))
        product = half.reshape(self.size, self.size)
        product = product + product.T
        for columns, values in self.slots:
            product += np.diag(np.bincount(columns, weights * values**2, self.size))
        return product


def indicator_slots(patterns: Ints, pair_patterns: Ints, pair_columns: Ints) -> list[Slot]:
    """A 1 in each column that is paired with the cell's pattern."""
    if not len(pair_patterns):
        return []
    order = np.lexsort((pair_columns, pair_patterns))
    owners, columns = pair_patterns[order], pair_columns[order]
    ranks = np.arange(len(owners)) - np.searchsorted(owners, owners)
    table = np.full((ranks.max() + 1, max(owners[-1], patterns.max()) + 1), -1)
    table[ranks, owners] = columns
    return [Slot(np.maximum(row, 0)[patterns], (row >= 0)[patterns] * 1.0) for row in table]


def spline_slots(points: Floats, knots: Floats, columns: Ints) -> list[Slot]:
    """A piecewise-linear spline whose coefficients are its heights at the knots."""
    if len(knots) < 2:
        return []
    order = np.argsort(knots)
    knots, columns = knots[order], columns[order]
    left = np.clip(np.searchsorted(knots, points, side="right") - 1, 0, len(knots) - 2)
    share = (points - knots[left]) / (knots[left + 1] - knots[left])
    return [Slot(columns[left], 1 - share), Slot(columns[left + 1], share)]
