"""Observations that agree in some of their labels, without a loop over the observations."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from tempo_sql.readers.formats.cube import Dimension
from tempo_sql.readers.formats.grid import Ints, Mask
from tempo_sql.readers.tables.compiler.checks import is_sum_of_others

Numbers = NDArray[np.float64]


def group(indexes: Sequence[Ints]) -> Ints:
    """Number the distinct combinations from 0. Each index counts from 0."""
    key, size = np.zeros(len(indexes[0]), dtype=np.int64), 1
    for index in indexes:
        if (count := int(index.max(initial=0)) + 1) > 1:
            if size > 1 << 30:
                key, size = np.unique(key, return_inverse=True)[1], len(key)
            key, size = key * count + index, size * count
    if size > 8 * len(key):
        return np.unique(key, return_inverse=True)[1].astype(np.int32)
    is_used = np.zeros(size, dtype=bool)
    is_used[key] = True
    return (np.cumsum(is_used, dtype=np.int32) - 1)[key]


def firsts(groups: Ints) -> Ints:
    """The first observation of each group."""
    first = np.zeros(int(groups.max(initial=-1)) + 1, dtype=np.int32)
    first[groups[::-1]] = np.arange(len(groups), dtype=np.int32)[::-1]
    return first


def sums_by(groups: Ints, numbers: Numbers) -> Numbers:
    return np.bincount(groups, numbers).astype(np.float64)


def parted_by(index: Ints, groups: Ints) -> Mask:
    """The observations of the groups within which `index` varies."""
    varies = np.zeros(len(groups), dtype=bool)
    varies[groups[index[firsts(groups)][groups] != index]] = True
    return varies[groups]


def combined(name: str, label: Callable[..., str], *parts: Dimension) -> Dimension:
    """`label` is asked once for each combination of the parts' labels."""
    groups = group([part.index for part in parts])
    labels = [label(*(part.labels[part.index[row]] for part in parts)) for row in firsts(groups)]
    return Dimension.of(name, labels, groups)


def constant(name: str, label: str, size: int) -> Dimension:
    return Dimension(name, [label], np.broadcast_to(np.int32(0), size), place="above")


def is_sum_in_groups(numbers: Numbers, groups: Ints, parts: Ints, largest: int) -> str | None:
    """Tells whether one part is the sum of the others in every group: "surely" or "perhaps"."""
    chosen = (1, parts == largest, parts == (largest == 0))
    return is_sum_of_others(*(sums_by(groups, numbers * rows) for rows in chosen))
