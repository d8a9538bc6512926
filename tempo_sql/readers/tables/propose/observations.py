"""What a draft's labels say so far of each number, and the groups of numbers that agree in some."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from tempo_sql.readers.formats.cube import Dimension
from tempo_sql.readers.formats.grid import Ints, Mask
from tempo_sql.readers.tables.compiler.checks import is_sum_of_others
from tempo_sql.readers.tables.layout.pages import HAS_YEAR
from tempo_sql.readers.tables.recipes.meanings import FROM_TABLE, RANKED, Meaning
from tempo_sql.readers.tables.recipes.model import Table

Numbers = NDArray[np.float64]


class Observations(Struct, frozen=True, eq=False):
    size: int
    said: Mapping[str, Dimension]  # by key of a meaning; "" where no label says anything

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, key: str) -> Dimension:
        return self.said.get(key) or constant(key, "", self.size)

    def where(self, key: str, *values: str) -> Mask:
        return self[key].where([label in values for label in self[key].labels])


def observe(
    size: int, columns: Sequence[tuple[Dimension, Sequence[Meaning]]], table: Table
) -> Observations:
    """Joins what the columns say. Each comes with a meaning for each of its labels."""
    said: dict[str, Dimension] = {}
    for column, own in sorted(columns, key=lambda pair: not pair[0].name.startswith("heading")):
        for key in dict.fromkeys(key for meaning in own for key in meaning):
            values = [meaning.get(key, "") for meaning in own]
            if key == "add":  # its parts are the same in every year
                key = f"add {column.name}"
                is_dated = any("year" in meaning for meaning in own)
                parts = [HAS_YEAR.sub("", one) if is_dated else one for one in column.labels]
                values = [it and f"'{part}'" for it, part in zip(values, parts, strict=True)]
            found = Dimension.of(key, values, column.index)
            said[key] = _merged(said[key], found, table) if key in said else found
    for key in FROM_TABLE:
        if (value := getattr(table, key)) and (key != "year" or key not in said):
            usual = re.sub(r"\.0$", "", str(value))
            found = said.get(key, constant(key, "", size))
            said[key] = Dimension.of(key, [it or usual for it in found.labels], found.index)
    return Observations(size, said)


def _merged(outer: Dimension, inner: Dimension, table: Table) -> Dimension:
    def both(first: str, second: str) -> str:
        if outer.name in RANKED:
            return max(first, second, key=["", *RANKED[outer.name]].index)
        is_joined = outer.name == "region" and table.nested_regions != "innermost"
        return (
            f"{first}, {second}"
            if is_joined and first and second not in ("", first)
            else second or first
        )

    return combined(outer.name, both, outer, inner)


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
