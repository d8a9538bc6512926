"""Finds the lines and columns that a recipe's table takes up on a sheet."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from tempo_sql.readers.formats.grid import Cell, Grid, Ints, Mask, cell_text
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.layout import pages
from tempo_sql.readers.tables.layout.pages import Block, Page, line_text, statement
from tempo_sql.readers.tables.layout.rows import Body, end_of_table
from tempo_sql.readers.tables.recipes.model import Table
from tempo_sql.readers.tables.refusals import RecipeMismatchError, UnheadedError

_NOTE_LINES = 200


class Level(NamedTuple):
    """A line of the header that has labels over the numbers."""

    offset: int  # from the header's first line
    is_centred: bool  # its one label holds for every column
    alias: str  # the name that stands beside it


class Shape(NamedTuple):
    """What the areas have in common that one SELECT reads. Columns are counted from 1."""

    columns: tuple[int, int | None]  # the first and the last
    header: tuple[int, ...]  # its lines, as offsets from the first
    levels: tuple[Level, ...]
    labels: tuple[tuple[int, str], ...]  # each column of labels, with its name in the recipe
    full: tuple[int, ...]  # those that have a label in every row
    values: tuple[int, ...]  # the columns of numbers; under a header, only the first
    marked: tuple[int, ...]  # those with marks in an unnamed column to their right
    split: int | None  # the column in which `blocks_start_at` stands


class Area(Struct, frozen=True):
    """The rows under one header."""

    page: Page
    shape: Shape
    rows: range  # of the page, under the header
    top: int  # the header's first line
    bottom: int | None  # the last line, unless the sheet ends there
    others: list[int]  # the lines under the header that hold no data
    headings: dict[int, int]  # those of them that are headings, with their level
    stated: dict[str, str]  # the labels that hold for all of it, by name
    stating: list[int]  # the page's rows that those are from
    title: tuple[str, ...]
    notes: tuple[str, ...]
    cells: list[Cell]  # the distinct ones in the columns of numbers

    def heading_lines(self, level: int) -> list[int]:
        return [line for line, own in self.headings.items() if own == level]


def find_areas(whole: Page, table: Table, left_out: Counter[str]) -> list[Area]:
    """Returns an area for each block, and counts the numbers outside them in `left_out`."""
    page = whole.within(table.range)
    left_out["outside the range"] += int(whole.numbers.sum() - page.numbers.sum())
    page = page.stacked(table.continues_at, _header(page, table))
    grid, header = page.grid, _header(page, table)
    labels = _label_columns(pages.column_names(grid, header), table)
    figures = page.figures(table.zero + table.missing)
    repeats = header and (table.header_repeats or table.continues_at)
    shifts = pages.header_repeats(page, header, list(labels)) if repeats else []
    areas = []
    above: list[int] = []  # from the nearest
    offered: dict[str, tuple[str, int]] = {}
    for block in pages.blocks_of(page, header, shifts, figures):
        above = [*block.above[::-1], *above[len(block.above) :]]  # a line holds until replaced
        offered |= labels_above({row: grid.texts(row) for row in above})
        own = {name: offered[fold(name)] for name in table.roles if fold(name) in offered}
        own = {
            name: its
            for name, its in own.items()
            if name not in (*labels.values(), "corner", "sheet")
        }
        areas.append(_area(page, block, labels, own, figures, table, left_out))
    return areas


def labels_above(lines: Mapping[int, Sequence[str]]) -> dict[str, tuple[str, int]]:
    """Returns the label and row of each line over a header, as "above 1" and by what it states."""
    stated = ((statement(texts), row) for row, texts in reversed(list(lines.items())))
    found = {fold(pair[0]): (pair[1], row) for pair, row in stated if pair}
    return found | {f"above {at}": (line_text(lines[row]), row) for at, row in enumerate(lines, 1)}


def is_packed(name: str, table: Table) -> bool:
    parts = name.split(table.packed_with) if table.packed_with else []
    return len(parts) > 1 and fold(parts[-1]) in map(fold, table.roles)


def _header(page: Page, table: Table) -> list[int]:
    rows = []
    for line in sorted(set(table.header_rows)):
        if line not in page.grid.lines:
            cause = "a header should stand here"
            raise RecipeMismatchError(page.file, cause, "Mend header_rows", line=line)
        rows.append(int((page.grid.lines == line).argmax()))
    return rows


def _label_columns(names: list[str], table: Table) -> dict[int, str]:
    """Returns the columns that have a role, each under its name in the recipe."""
    wanted = {fold(name): name for name in table.roles if not pages.UNWRITTEN.fullmatch(name)}
    found = {}
    for at, name in enumerate(names):
        if key := wanted.pop(f"column {at + 1}", None) or (name and wanted.pop(fold(name), None)):
            found[at] = key
        elif is_packed(name, table):
            found[at] = name
    return found


def _area(
    page: Page,
    block: Block,
    labels: dict[int, str],
    above: dict[str, tuple[str, int]],
    figures: Mask,
    table: Table,
    left_out: Counter[str],
) -> Area:
    grid, start = page.grid, block.header[-1] + 1 if block.header else 0
    rows = range(start, end_of_table(page, range(start, block.end), table.ends_before))
    names = pages.column_names(grid, block.header)
    has_numbers = page.numbers[rows.start : rows.stop].sum(axis=0) > 0
    others = [at for at in range(len(names)) if at not in labels]
    values = [at for at in others if (names[at] if block.header else has_numbers[at])]
    body = Body(page, rows, list(labels), values, figures, table)
    body.check_widths(page.file)
    ids, in_rows = grid.ids[body.rows], page.numbers[body.rows]
    for at in np.flatnonzero(in_rows.any(axis=0)).tolist():
        if at not in values and at not in labels:
            line = grid.lines[body.rows[in_rows[:, at].argmax()]]
            raise UnheadedError(page.file, f"column {at + 1}", int(line))
    ignored = [at for at, name in labels.items() if table.roles.get(name) == "ignore"]
    ignored = [at for at in ignored if at > min(values, default=0)]  # the others hold codes
    left_out["in ignored columns"] += int(in_rows[:, ignored].sum())
    left_out["under the table"] += int(page.numbers[body.end : block.end, values].sum())
    if not values and not table.each_row:
        raise RecipeMismatchError(page.file, "no column of numbers is left", "Mend [table.roles]")

    first, last = pages.columns_in(table.range)
    shift = _shift(page, range(block.above.stop, body.end))
    lines = grid.lines[block.header].tolist()
    unnamed = [at for at in others if not names[at] and ids[:, at].any()]
    shape = Shape(
        columns=(first, last) if page.shifts is None else (shift + first, shift + len(names)),
        header=tuple(line - lines[0] for line in lines),
        levels=_levels(grid, block.header, values, list(labels), names),
        labels=tuple((shift + at + 1, name) for at, name in labels.items()),
        full=tuple(shift + at + 1 for at in labels if table.fill_down and ids[:, at].all()),
        values=tuple(shift + at + 1 for at in (values[:1] if lines else values)),
        marked=tuple(shift + at + 1 for at in values if at + 1 in unnamed),
        split=next((shift + at + 1 for at in labels if _has_blocks(grid, ids[:, at], table)), None),
    )
    own = {"corner": names[min(labels)] if labels else "", "sheet": page.name or ""}
    own = {
        name: label for name, label in own.items() if name in table.roles or name in table.filter
    }
    is_last = body.end == len(grid.ids) and not table.range and page.shifts is None
    notes = range(body.end, block.end)[:_NOTE_LINES]
    used = np.flatnonzero(np.bincount(ids[:, values].ravel()))
    return Area(
        page,
        shape,
        rows=range(start, body.end),
        top=lines[0] if lines else int(grid.lines[:1].sum()),
        bottom=None if is_last else int(grid.lines[: body.end][-1:].sum()),
        others=body.others(),
        headings=body.headings(),
        stated=own | {name: label for name, (label, _) in above.items()},
        stating=[row for name, (_, row) in above.items() if table.roles[name] != "ignore"],
        title=tuple(line_text(grid.texts(row)) for row in block.above),
        notes=tuple(line_text(grid.texts(row)) for row in notes),
        cells=[grid.cells[cell] for cell in used] if values else [1.0] * bool(len(ids)),
    )


def _shift(page: Page, rows: range) -> int:
    """Returns how far to the right a block stands on its sheet, where the table `continues_at`."""
    if page.shifts is None:
        return 0
    if np.ptp(page.shifts[rows]):
        cause = "the header is not repeated where the table goes on"
        raise RecipeMismatchError(page.file, cause, "Mend continues_at")
    return int(page.shifts[rows[0]])


def _has_blocks(grid: Grid, ids: Ints, table: Table) -> bool:
    """Tells whether a column has the label that starts a block, under a row that can name one."""
    if not table.blocks_start_at:
        return False
    starts = [at for at in np.unique(ids) if cell_text(grid.cells[at]) == table.blocks_start_at]
    return bool(starts) and ids[0] not in starts


def _levels(
    grid: Grid, header: list[int], values: list[int], labels: list[int], names: list[str]
) -> tuple[Level, ...]:
    rows = [row for row in header if grid.ids[row, values].any()]
    written = grid.ids[rows][:, values] > 0
    levels = []
    for level, row in enumerate(rows):
        is_centred = written[level].sum() == 1 and row != rows[-1] and not written[:level, 1:].any()
        last_label = max((at for at in labels if at < values[0]), default=0)
        corner = grid.text(row, last_label) or grid.text(row, 0)
        alias = "".join(re.split(r"\s*[/\\]\s*", corner)[1:2]) if corner in names else corner
        levels.append(Level(int(grid.lines[row] - grid.lines[header[0]]), bool(is_centred), alias))
    return tuple(levels)
