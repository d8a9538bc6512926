"""Solving many small problems side by side, since a call of numpy costs more than one's arithmetic.

A problem's solution must not depend on the others in its block, or a refresh of one series would
differ from a full build. So a solver multiplies matrices problem by problem, and `Progress` takes
each solution from the pass in which it converged.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import wraps
from itertools import accumulate, pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from tempo_sql.solvers.arrays import Bools

_CELLS_PER_BLOCK = 40_000  # so that a block's arrays stay in the processor's cache

Solver = TypeVar("Solver", bound=Callable[..., list[Any]])


def in_blocks(
    kind: Callable[[Any], Hashable], cells: Callable[[Any], int]
) -> Callable[[Solver], Solver]:
    """Let a solver of a few problems of one kind, the largest first, take a list of any problems."""

    def decorate(solve: Any) -> Any:
        @wraps(solve)
        def solve_all(problems: Sequence[Any], *settings: Any) -> list[Any]:
            sizes = [cells(problem) for problem in problems]
            by_kind = defaultdict(list)
            for place in sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True):
                by_kind[kind(problems[place])].append(place)
            solutions: dict[int, Any] = {}
            for places in by_kind.values():
                while places:
                    count = _CELLS_PER_BLOCK // (sizes[places[0]] + 1) + 1
                    block, places = places[:count], places[count:]
                    solved = solve([problems[place] for place in block], *settings)
                    solutions.update(zip(block, solved, strict=True))
            return [solutions[place] for place in range(len(sizes))]

        return solve_all

    return decorate


def parted(lengths: Sequence[int], **columns: NDArray[Any]) -> list[dict[str, NDArray[Any]]]:
    """Part the rows of problems that were laid end to end."""
    return [
        {name: column[start:end] for name, column in columns.items()}
        for start, end in pairwise(accumulate(lengths, initial=0))
    ]


class Progress:
    """Which of a block's problems are still open, and the results of those that are done."""

    def __init__(self, count: int) -> None:
        self.is_open: Bools = np.ones(count, dtype=bool)
        self.results: list[NDArray[Any]] = []
        self._places = np.arange(count)

    def finish(self, is_done: Bools, *results: NDArray[Any]) -> bool:
        """Keep the results of the problems that are newly done, and say whether all are."""
        is_new = is_done & self.is_open
        if not is_new.any():
            return False
        self.results = self.results or [np.empty_like(result) for result in results]
        for kept, result in zip(self.results, results, strict=True):
            kept[self._places[is_new]] = result[is_new]
        self.is_open &= ~is_done
        return not self.is_open.any()

    def narrow(self) -> Bools | None:
        """Once half of the problems are done, forget them, and return which rows to go on with."""
        rows = self.is_open
        if 2 * rows.sum() > len(rows):
            return None
        self._places, self.is_open = self._places[rows], rows[rows]
        return rows
