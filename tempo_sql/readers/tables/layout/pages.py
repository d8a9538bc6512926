"""A sheet as a recipe sees it: its range, its header, and the blocks under repeats of that."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.contents import Sheet
from tempo_sql.readers.formats.grid import Grid, Ints, Mask, cell_text
from tempo_sql.readers.formats.numbers import split_flags
from tempo_sql.readers.formats.workbook import column_number
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.marks import holds_number, is_symbol
from tempo_sql.readers.tables.recipes.model import RANGE
from tempo_sql.readers.tables.recipes.patterns import YEAR
from tempo_sql.regexes import regex

MOST_BLOCKS = 5_000
LONGEST_PREAMBLE = 500  # rows
# Names for labels that have no column of their own.
UNWRITTEN = regex(r"(?:header|heading|above)(?: \d+)?|sheet|corner|block|marks|\w+ number")
HAS_YEAR = regex(rf"(?<!\d){YEAR}(?!\d)")


class Page(Struct, frozen=True, eq=False, dict=True):
    file: str
    name: str | None
    grid: Grid
    numbering: tuple[
        int, ...
    ] = ()  # the lines that only number the columns, and are not in the grid
    shifts: Ints | None = None  # by how many columns each row was moved left, to stand under others

    @classmethod
    def of(cls, sheet: Sheet) -> "Page":
        """Less any row that only numbers the columns, as "(1) (2) (3) (4)" does."""
        grid = sheet.grid
        ones = [at for at, cell in enumerate(grid.cells) if cell in (1, "1", "(1)")]
        is_kept = np.ones(len(grid.ids), dtype=bool)
        for row in np.flatnonzero(np.isin(grid.ids[:LONGEST_PREAMBLE, 0], ones)).tolist():
            texts = [text.strip("()") for text in grid.texts(row) if text]
            is_kept[row] = len(texts) < 4 or texts != [str(n + 1) for n in range(len(texts))]
        numbering = tuple(grid.lines[~is_kept].tolist())
        return cls(
            sheet.file, sheet.name, _rows_of(grid, is_kept) if numbering else grid, numbering
        )

    @cached_property
    def is_number(self) -> Mask:
        return np.array([holds_number(cell) for cell in self.grid.cells])

    @cached_property
    def numbers(self) -> Mask:
        """Rows by columns."""
        return self.is_number[self.grid.ids]

    def figures(self, marks: list[str]) -> Mask:
        """Rows by columns: numbers, and the symbols and `marks` that stand in for one."""
        is_figure, known = self.is_number.copy(), set(map(fold, marks))
        for at in np.flatnonzero(~is_figure)[1:].tolist():
            text = split_flags(str(self.grid.cells[at]))[0]
            is_figure[at] = is_symbol(text) or (bool(known) and fold(text) in known)
        return is_figure[self.grid.ids]

    def within(self, cells: str | None) -> "Page":
        """The part in a range such as "B3:F40". Lines and columns keep their numbers."""
        if not cells or not (match := RANGE.fullmatch(cells.upper())):
            return self
        grid, ids = self.grid, self.grid.ids.copy()
        first, last = columns_in(cells)
        ids[:, : first - 1] = 0
        ids[:, last or ids.shape[1] :] = 0
        rows = (grid.lines >= int(match[2] or 0)) & ids.any(axis=1)
        rows &= grid.lines <= int(match[4] or 2**31 - 1)
        return replace(self, grid=_rows_of(replace(grid, ids=ids), rows))

    def lines_over(self, cells: str | None) -> list[str]:
        """Those that a range leaves out, such as the title."""
        match = RANGE.fullmatch((cells or "").upper())
        rows = np.flatnonzero(self.grid.lines < int(match[2] or 0 if match else 0)).tolist()
        return [line_text(self.grid.texts(row)) for row in rows]

    def stacked(self, columns: list[str], header: list[int]) -> "Page":
        """With the parts that begin at these columns moved under the first, each with its header."""
        grid, ids = self.grid, self.grid.ids
        starts = sorted({at for it in columns if 0 < (at := column_number(it) - 1) < ids.shape[1]})
        if not starts or not header:
            return self
        end = int(np.flatnonzero(self.numbers.sum(axis=1) > 0).max(initial=header[-1])) + 1
        wide = np.pad(ids, ((0, 0), (0, starts[0])))
        body = np.arange(header[0], end)
        rows = np.concatenate([np.arange(end), *[body] * len(starts), np.arange(end, len(ids))])
        first = ids[:, : starts[0]]
        parts = [first[:end], *(wide[body, at : at + starts[0]] for at in starts), first[end:]]
        whole = np.concatenate(parts)
        kept = whole.any(axis=1)
        lines = grid.lines[rows[kept]]
        widths = np.full(len(lines), starts[0], dtype=np.int32)
        shifts = np.repeat(np.array([0, *starts, 0], np.int32), list(map(len, parts)))[kept]
        stacked = replace(grid, ids=whole[kept], lines=lines, widths=widths)
        return replace(self, grid=stacked, shifts=shifts)

    def locate(self, text: str) -> tuple[int, str] | None:
        """The line and the name of the first cell with this text."""
        cells = [at for at, cell in enumerate(self.grid.cells) if at and cell_text(cell) == text]
        rows, columns = np.isin(self.grid.ids, cells).nonzero()
        if not len(rows):
            return None
        line = int(self.grid.lines[rows[0]])
        return line, f"{column_letters(int(columns[0]))}{line}"


class Block(Struct, frozen=True):
    """The rows of a page under one header."""

    header: list[int]
    end: int
    above: range  # the rows over the header


def _rows_of(grid: Grid, rows: Mask) -> Grid:
    return replace(grid, ids=grid.ids[rows], lines=grid.lines[rows], widths=grid.widths[rows])


def columns_in(cells: str | None) -> tuple[int, int | None]:
    """Returns the first and last column of a range, counted from 1. An open end is None."""
    match = RANGE.fullmatch((cells or "").upper())
    return (column_number(match[1]) or 1, column_number(match[3]) or None) if match else (1, None)


def line_text(texts: Sequence[str]) -> str:
    """Returns a row as one text, since a title may have been split at its commas."""
    return ", ".join(filter(None, texts)).replace(", 000", ",000")


def statement(texts: Sequence[str]) -> tuple[str, str] | None:
    """Returns the name and value in a line such as "Sex | Females" or "Sex: Females"."""
    texts = list(filter(None, texts)) or [""]
    pair = texts if len(texts) > 1 else re.split(r": |:(?=\d{4})", texts[0])
    return (pair[0].rstrip(": "), pair[1]) if len(pair) == 2 else None


def column_letters(at: int) -> str:
    return (column_letters(at // 26 - 1) if at >= 26 else "") + chr(65 + at % 26)


def column_names(grid: Grid, header: list[int]) -> list[str]:
    """Each column's lowest header cell."""
    rows = [grid.texts(row) for row in reversed(header)]
    return [next((row[at] for row in rows if row[at]), "") for at in range(grid.ids.shape[1])]


def header_repeats(page: Page, header: list[int], labels: list[int]) -> list[int]:
    """By how many rows each repeat of the header lies below it.

    A repeat has the same texts over the numbers, or the same beside them and other years.
    """
    ids = page.grid.ids
    values = np.setdiff1d(np.flatnonzero(ids[header].any(axis=0)), labels)
    last = max((row for row in header if ids[row, values].any()), default=header[-1])
    is_wide = (ids > 0).sum(axis=1) > 1
    same_beside = (ids[:, labels] == ids[last, labels]).all(axis=1) & is_wide
    same_over = (ids[:, values] == ids[last, values]).all(axis=1) & is_wide & (len(values) > 0)
    shifts = [0]
    for row in np.flatnonzero(same_beside | same_over).tolist():
        if row - last <= shifts[-1] + len(header) or header[-1] + row - last >= len(ids):
            continue
        texts = [text for at, text in enumerate(page.grid.texts(row)) if text and at not in labels]
        is_dated = bool(texts) and all(map(HAS_YEAR.search, texts))
        if (same_over[row] and (same_beside[row] or len(values) > 1)) or is_dated:
            shifts.append(row - last)
        if len(shifts) > MOST_BLOCKS:
            cause = f"holds more than the limit of {MOST_BLOCKS:,} tables"
            raise InputError(page.file, cause, "Save the data as one table")
    return shifts[1:]


def blocks_of(page: Page, header: list[int], shifts: list[int], figures: Mask) -> list[Block]:
    grid = page.grid
    if not header:
        return [Block([], len(grid.ids), range(0))]
    is_data = figures[:, 1:].any(axis=1) & (2 * figures.sum(axis=1) >= figures.sum(axis=1).max())
    is_data |= figures[:, -1] | (figures.sum(axis=1) > 1)
    tops, starts = [header[0] + shift for shift in (0, *shifts)], [0]
    for before, top in zip([0, *shifts], tops[1:], strict=False):
        floor = header[-1] + before + 1
        starts.append(next((r + 1 for r in range(top - 1, floor - 1, -1) if is_data[r]), floor))
    return [
        Block([row + top - header[0] for row in header], end, range(start, top))
        for start, top, end in zip(starts, tops, [*starts[1:], len(grid.ids)], strict=True)
    ]
