"""Ranges such as 10-14 that a spreadsheet took for dates."""

import numpy as np
from msgspec.structs import replace

from tempo_sql.readers.formats.grid import Cell, Grid, Ints
from tempo_sql.regexes import regex

# As spreadsheets abbreviate them in the languages of western Europe.
_MONTHS = (
    "jan ene gen|feb fév fev|mar mär mrz mrt|apr avr abr|may mai maj mag mei|jun giu|jul lug"
    "|aug aoû ago|sep set|oct okt ott out|nov|dec dez déc dic des"
)
_MONTH = {name: at for at, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()}
_DATE = regex(
    r"(?P<a>\d{4}|\d\d?)[-/.](?P<b>\d\d?)[-/.](?P<c>\d{4}|\d\d?)(?: 00?:00(?::00)?)?"
    r"|(?P<before>\d\d?)[-/. ]+(?P<name>[^\W\d]{3,4})\.?"
    r"|(?P<month>[^\W\d]{3,4})[-/. ]+(?P<after>\d\d?)"
)
_RANGE = regex(r"(\d\d?) ?[-–] ?(\d\d?)(?!\d)")


def with_ranges_restored(grid: Grid) -> Grid:
    """Restore a date that stands just before a run of ranges, if it reads as the one before them."""
    texts = (cell for cell in grid.cells if isinstance(cell, str))
    if not any(_start(text) for text in texts if "-" in text or "–" in text):
        return grid
    dates = {at: pairs for at, cell in enumerate(grid.cells) if (pairs := _readings(cell))}
    if not dates:
        return grid
    cells, ids, remarks = list(grid.cells), grid.ids.copy(), list(grid.remarks)
    while found := _next_range(cells, ids, dates):
        line, at, text = found
        line[line == at] = len(cells)
        cells.append(text)
        remarks.append(f"{cells[at]!r} is read as {text}, of which a spreadsheet made a date.")
    if len(cells) == len(grid.cells):
        return grid
    return replace(grid.with_cells(cells, ids), remarks=tuple(dict.fromkeys(remarks)))


def _readings(cell: Cell) -> list[tuple[int, int]]:
    """The two numbers that may have been typed: a month, and its day or year."""
    if not isinstance(cell, str) or not (found := _DATE.fullmatch(cell)):
        return []
    if found["a"]:
        a, b, c = (int(found[part]) for part in "abc")
        day_and_month, year = ((b, c), a) if a > 99 else ((a, b), c)
        pairs = [day_and_month, *([(max(day_and_month), year % 100)] * (1 in day_and_month))]
    elif month := _MONTH.get((found["name"] or found["month"])[:3].lower()):
        pairs = [(month, int(found["before"] or found["after"]))]
    else:
        return []
    return [(min(pair), max(pair)) for pair in pairs]


def _next_range(
    cells: list[Cell], ids: Ints, dates: dict[int, list[tuple[int, int]]]
) -> tuple[Ints, int, str] | None:
    """A column or row, a date in it, and the range that this was."""
    starts = np.array([_start(cell) for cell in cells], dtype=np.int8)
    is_date = np.zeros(len(cells), dtype=bool)
    is_date[list(dates)] = True
    for lines in (ids.T, ids.T[:, ::-1], ids, ids[:, ::-1]):
        start = starts[lines]
        is_before_run = is_date[lines[:, :-2]] & (start[:, 1:-1] > 0) & (start[:, 2:] > 0)
        for line, place in np.argwhere(is_before_run).tolist():
            at = int(lines[line, place])
            for low, high in dates[at]:
                if low < high == start[line, place + 1] - 1:
                    return lines[line], at, f"{low}-{high}"
    return None


def _start(cell: Cell) -> int:
    found = isinstance(cell, str) and not _DATE.fullmatch(cell) and _RANGE.match(cell)
    return int(found[1]) if found else 0
