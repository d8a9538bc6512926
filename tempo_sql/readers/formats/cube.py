"""Observations with the labels that describe them: what every table comes down to."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace
from numpy.typing import ArrayLike, NDArray

from tempo_sql.readers.formats.grid import Cell, Ints, Mask, cell_text


def compact(index: Ints, size: int) -> tuple[list[int], Ints]:
    """The positions below `size` that `index` uses, and `index` renumbered to count only those."""
    used = np.zeros(size, dtype=bool)
    used[index] = True
    return np.flatnonzero(used).tolist(), (np.cumsum(used, dtype=np.int32) - 1)[index]


Role = Literal["time", "geo", "metric"]


class Declared(NamedTuple):
    """What a format states about a whole table, a dimension or one label."""

    notes: tuple[str, ...] = ()  # in every language that the file has
    translations: tuple[str, ...] = ()  # of the title, name or label; English first
    unit: str = ""
    reference_period: str = ""  # such as "31 December each year"


class Dimension(Struct, frozen=True, eq=False):
    name: str
    labels: Sequence[str]
    index: Ints  # each observation's label
    codes: Sequence[str] = ()  # one for each label, where the format has them
    alias: str = ""  # a second name, such as the code of the dimension itself
    # Labels stand beside the numbers, over them, or once above the whole table.
    place: Literal["rows", "header", "above"] = "rows"
    role: Role | None = None  # where the format states it
    total: str | None = None  # the label that the format names as the sum of the others
    declared: Declared = field(default_factory=Declared)
    declared_by_label: Mapping[str, Declared] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, labels: Sequence[str], index: Ints) -> Self:
        """From labels that may repeat."""
        position = {label: at for at, label in enumerate(dict.fromkeys(labels))}
        merged = np.array([position[label] for label in labels], dtype=np.int32)
        return cls(name, list(position), merged[index])

    def take(self, rows: Mask) -> Self:
        used, index = compact(self.index[rows], len(self.labels))
        codes = [self.codes[at] for at in used] if self.codes else ()
        return replace(self, labels=[self.labels[at] for at in used], codes=codes, index=index)

    def without_unused_labels(self) -> Self:
        return self.take(np.ones(len(self.index), dtype=bool))

    def spread(self, per_label: ArrayLike) -> NDArray[Any]:
        """One value for each label becomes one for each observation."""
        return np.asarray(per_label)[self.index]

    def where(self, per_label: Sequence[object]) -> Mask:
        return np.array([bool(value) for value in per_label], dtype=bool)[self.index]


class Cube(Struct, frozen=True, eq=False):
    file: str
    title: tuple[str, ...]  # the lines that say what the numbers are
    dimensions: tuple[Dimension, ...]
    cells: Sequence[Cell]  # distinct numbers, still as they were written
    cell_index: Ints  # each observation's cell
    lines: Ints  # 0 where the format has no lines
    columns: Ints  # counted from 1; 0 where the format has none
    status: Dimension | None = None  # the publisher's marks on observations
    notes: tuple[str, ...] = ()
    decimal_mark: str | None = None  # where the format fixes it
    dash_is_zero: bool = False
    updated_on: date | None = None
    declared: Declared = field(default_factory=Declared)

    def __len__(self) -> int:
        return len(self.cell_index)

    @property
    def file_name(self) -> str:
        return re.split(r"[/\\]", self.file)[-1]

    def take(self, rows: Mask) -> Self:
        if rows.all():
            return self
        used, cell_index = compact(self.cell_index[rows], len(self.cells))
        return replace(
            self,
            dimensions=tuple(dimension.take(rows) for dimension in self.dimensions),
            cells=[self.cells[at] for at in used],
            cell_index=cell_index,
            lines=self.lines[rows],
            columns=self.columns[rows],
            status=self.status and self.status.take(rows),
        )

    def line_of(self, row: int) -> int | None:
        return int(self.lines[row]) or None

    def describe_cell(self, row: int) -> str:
        """A cell's text and column, or its labels in a format that has no columns."""
        text = repr(cell_text(self.cells[self.cell_index[row]])[:40])
        if not self.columns[row]:
            return f"{text} at {', '.join(d.labels[d.index[row]][:40] for d in self.dimensions)}"
        header = next((d for d in self.dimensions if d.name.startswith("header")), None)
        name = f" ({header.labels[header.index[row]][:40]})" if header else ""
        return f"{text} in column {self.columns[row]}{name}"


def stack(cubes: Sequence[Cube]) -> Cube:
    """Join the parts of one table. They must have the same dimensions."""
    if len(cubes) == 1:
        return cubes[0]
    blank = [Dimension("", [""], np.zeros(len(cube), dtype=np.int32)) for cube in cubes]
    by_dimension = zip(*(cube.dimensions for cube in cubes), strict=True)
    return replace(
        cubes[0],
        dimensions=tuple(_stack_labels(parts) for parts in by_dimension),
        cells=[cell for cube in cubes for cell in cube.cells],
        cell_index=_stack_indexes([(cube.cell_index, len(cube.cells)) for cube in cubes]),
        lines=np.concatenate([cube.lines for cube in cubes]),
        columns=np.concatenate([cube.columns for cube in cubes]),
        status=_stack_labels([c.status or none for c, none in zip(cubes, blank, strict=True)]),
        notes=tuple(note for cube in cubes for note in cube.notes),
    )


def _stack_labels(parts: Sequence[Dimension]) -> Dimension:
    labels = [label for part in parts for label in part.labels]
    index = _stack_indexes([(part.index, len(part.labels)) for part in parts])
    joined = Dimension.of(parts[0].name, labels, index)
    by_label = {key: value for part in parts for key, value in part.declared_by_label.items()}
    return replace(
        parts[0], labels=joined.labels, index=joined.index, codes=(), declared_by_label=by_label
    )


def _stack_indexes(parts: Sequence[tuple[Ints, int]]) -> Ints:
    starts = np.cumsum([0, *(size for _, size in parts)]).tolist()
    return np.concatenate([index + start for (index, _), start in zip(parts, starts, strict=False)])
