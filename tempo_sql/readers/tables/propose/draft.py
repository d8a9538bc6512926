"""A table's recipe while it is being worked out."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace

from tempo_sql.config.keys import flag_for
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.formats.cube import Cube, Dimension, compact
from tempo_sql.readers.formats.grid import Cell, Mask
from tempo_sql.readers.formats.relations import numbers_of
from tempo_sql.readers.tables.compiler.cells import numerals_of
from tempo_sql.readers.tables.folding import listed
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.matching import Words
from tempo_sql.readers.tables.propose.observations import (
    Numbers,
    Observations,
    constant,
    observe,
    sums_by,
)
from tempo_sql.readers.tables.propose.publishers import Publisher
from tempo_sql.readers.tables.recipes.meanings import KEEP, Meaning, dropped
from tempo_sql.readers.tables.recipes.model import IN_A_RECIPE, OPEN, REGION_ROLES, Table, is_called
from tempo_sql.readers.tables.refusals import NO_NUMBERS

MOST_LABELS = 2_000


class Column(Struct, eq=False):
    key: str  # its name in the recipe
    written: Sequence[str]  # its labels as the file has them
    own: Dimension  # with the name and labels by which it is understood
    given: str | None = None  # the role that a flag or the publisher gives it
    role: str | None = None
    meanings: dict[str, Meaning] = field(default_factory=dict)  # by written label, or "*"
    fixed: dict[str, str] = field(default_factory=dict)  # the publisher's entries
    is_title: bool = False
    col: int | None = None  # on the sheet, from 1

    @property
    def labels(self) -> Sequence[str]:
        return self.own.labels

    @property
    def is_keyed(self) -> bool:
        """Whether its labels say when, where or of whom."""
        keys = {"age", "year", "order", "month", "sex", "child", *REGION_ROLES}
        return any(keys & meaning.keys() for meaning in self.meanings.values())

    def is_named(self, names: Words) -> bool:
        return names.occur_in(self.own.name) or names.occur_in(self.own.alias)

    def is_called(self, name: str) -> bool:
        return any(is_called(own, name) for own in (self.key, self.own.name, self.own.alias))

    def share(self, test: Callable[[str], object]) -> float:
        """Of the labels that pass. Totals and unknowns fit any column and do not count."""
        if len(self.labels) > 10 * MOST_LABELS:
            return 0.0
        labels = self.labels[:MOST_LABELS]
        failed = [label for label in labels if not test(label)]
        passed = len(labels) - len(failed)
        telling = (label and not (words.TOTAL | words.UNKNOWN).occur_in(label) for label in failed)
        return passed and passed / (passed + sum(map(bool, telling)))

    def among(self, chosen: Sequence[object]) -> list[str]:
        return [label for label, it in zip(self.written, chosen, strict=True) if it]

    def say(self, key: str, values: Iterable[object]) -> None:
        """Add to what each label means. None says nothing."""
        for label, value in zip(self.written, values, strict=True):
            if value is not None:
                self.meanings[label] = {**self.meanings.get(label, KEEP), key: str(value)}

    def is_open(self, at: int) -> bool:
        return OPEN in self.meanings.get(self.written[at], KEEP)

    def said(self, key: str) -> list[str | None]:
        return [self.meanings.get(label, KEEP).get(key) for label in self.written]


class Draft(Struct, eq=False):
    cube: Cube  # less what is dropped; its dimensions are in `columns`
    columns: list[Column]
    table: Table
    title: list[str]
    notes: list[str]
    options: ReadOptions
    publisher: Publisher
    usual: dict[str, object]  # the publisher's fields, for what the file does not say
    all_cells: Sequence[Cell]  # also of what is dropped
    doubts: list[InputError]
    unsteady: set[str]  # the lines above the header that differ from block to block
    age: Column | None = None
    year: Column | None = None
    warnings: list[str] = field(default_factory=list)
    open_fields: dict[str, str] = field(default_factory=dict)  # each with its cause
    overruled: set[str] = field(default_factory=set)  # the fields where a flag and the file differ
    populations: dict[str, list[str]] = field(default_factory=dict)
    _parsed: tuple[Sequence[Cell], str, Numbers] | None = None  # the cells, their mark and numbers

    @property
    def free(self) -> list[Column]:
        """The columns whose meaning is left to be found."""
        own = (c for c in self.columns if not c.is_title and "*" not in c.fixed)
        return [column for column in own if column.given in (None, "category")]

    def numbers(self) -> Numbers:
        """By observation, for comparing sums. What is no number is 0."""
        cells = self.cube.cells
        mark = numerals_of(cells, self.table, self.cube.decimal_mark).decimal_mark
        if self._parsed is None or self._parsed[0] is not cells or self._parsed[1] != mark:
            numbers = numbers_of(cells, mark).fill_null(0).to_numpy()
            self._parsed = cells, mark, np.where(np.abs(numbers) < 1e15, numbers, 0)
        return self._parsed[2][self.cube.cell_index]

    def sums(self, column: Column, rows: Mask | bool = True) -> Numbers:
        return sums_by(column.own.index, self.numbers() * rows)

    def seen(self) -> Observations:
        """Returns what the draft's labels say so far."""
        speaking = [
            (replace(c.own, name=c.key), [c.meanings.get(label, KEEP) for label in c.written])
            for c in self.columns
            if c.meanings
        ]
        return observe(len(self.cube), speaking, self.table)

    def keep(self, rows: Mask) -> None:
        if not rows.any():
            raise InputError(self.cube.file, *NO_NUMBERS)
        if not rows.all():
            self.cube = self.cube.take(rows)
            for column in self.columns:
                used = compact(column.own.index[rows], len(column.written))[0]
                column.written = [column.written[at] for at in used]
                column.own = column.own.take(rows)

    def drop(
        self, column: Column, gone: Sequence[object], reason: str, *, warn: bool = False
    ) -> None:
        """Leave out the numbers under some of a column's labels."""
        if labels := column.among(gone):
            column.meanings |= dict.fromkeys(labels, dropped(reason))
            self.warnings += [f"left out, as {reason}: {listed(labels)}"] if warn else []
            self.keep(~column.own.where(gone))

    def set(self, name: str, stated: object, evidence: str) -> None:
        """A field, by its flag, or else the file, or else the publisher."""
        given = getattr(self.options, name, None)
        flag = flag_for(name)
        if stated and given and str(stated) != re.sub(r"\.0*$", "", given):
            self.overruled.add(name)
            self.warnings.append(f"read with {flag} {given}, though it says {stated}")
        choices = ((given and (float(given) if name == "per" else given), flag), (stated, evidence))
        for value, why in (*choices, (self.usual.get(name), "the publisher's custom")):
            if value:
                self.decide(name, value, why)
                return

    def decide(self, name: str, value: object, evidence: str) -> None:
        setattr(self.table, name, value)
        self.table.evidence[name] = evidence

    def doubt(self, cause: str, remedy: str, *, line: int | None = None) -> None:
        self.doubts.append(InputError(self.cube.file, cause, remedy, line=line))

    def leave_open(self, name: str, cause: str, remedy: str, *, line: int | None = None) -> None:
        self.doubt(cause, remedy, line=line)
        self.open_fields[name] = cause

    def leave_labels_open(
        self,
        column: Column,
        gone: Sequence[object],
        cause: str,
        remedy: str = "",
        line: int | None = None,
    ) -> None:
        """`{labels}` in the cause stands for them."""
        if labels := column.among(gone):
            rows = column.own.where(gone)
            if line is None and column.own.place == "rows":
                line = self.cube.line_of(int(rows.argmax()))
            cause = cause.replace("{labels}", f"{listed(labels, 4)} in {column.key!r}")
            self.doubt(cause, remedy or f"Say what is meant in {IN_A_RECIPE}", line=line)
            column.meanings |= {label: {OPEN: cause} for label in labels}

    def title_column(self, line: str) -> Column | None:
        """A line of the title as a column, so that the recipe reads it anew in every file."""
        if line not in self.cube.title:
            return None
        key = f"above {self.cube.title[::-1].index(line) + 1}"
        if not any(column.key == key for column in self.columns):
            if key in self.unsteady:
                return None
            own = constant(key, line, len(self.cube))
            self.columns.append(Column(key, [line], own, is_title=True))
        return next(column for column in self.columns if column.key == key)

    def expect(self, line: str) -> str:
        """Have the recipe insist on a title or note that a choice rests on. Gives the evidence."""
        if line in self.cube.title and line not in self.table.title:
            self.table.title.append(line)
        elif line in self.cube.notes and line not in self.table.notes:
            self.table.notes.append(line)
        return f"the file says {line[:100]!r}"
