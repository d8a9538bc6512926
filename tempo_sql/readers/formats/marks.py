"""Footnote marks in superscript, which would otherwise join the numbers they stand beside."""

import re

import numpy as np
from msgspec.structs import replace

from tempo_sql.readers.formats.grid import Cell, Grid
from tempo_sql.regexes import regex

# Characters for private use carry, within a cell's text, what a workbook says by formatting.
RAISE, LOWER, UNSAVED = "\ue0f0", "\ue0f1", "\ue0f2"

_LETTERS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾ᵃᵇᶜᵈᵉᵖʳ"
_PLAIN = str.maketrans(_LETTERS, "0123456789()abcdepr", RAISE + LOWER)
_RAISED = regex(rf"(?:{RAISE}[^{LOWER}]*{LOWER})+|[{_LETTERS}]+(?:[, ]+[{_LETTERS}]+)*\)?")
# An ordinal's ending belongs to its number, and so does a status letter such as p.
_ENDING = regex(
    r"\d(?:st|nd|rd|th|er|[eè]?re|[eè]?me|nde|[epr]| ?\([epr]\))$|\b\d\.?[oa]$", re.IGNORECASE
)
_LONGEST_MARK = 12


def _plain_cell(cell: Cell) -> Cell:
    """A cell without its footnote marks. A formula that has no saved value is empty."""
    if not isinstance(cell, str) or cell.isascii():
        return cell
    plain, found = _RAISED.subn(_unraised, cell)
    return "" if cell == UNSAVED else " ".join(plain.split()) if found else cell


def _unraised(run: re.Match[str]) -> str:
    text = run[0].translate(_PLAIN)
    before, after = run.string[: run.start()], run.string[run.end() :]
    if len(text) > _LONGEST_MARK or not text.strip():
        return text
    if _ENDING.search(before[-3:] + text.rstrip()) and before[-1:] in "0123456789. ":
        return text
    if not before.strip() and (not after.strip() or re.match(r"[\s)]*[^\W\d]", after)):
        return f"{text} "  # it opens the footnote itself
    return " " if after[:1].isalnum() else ""


def without_marks(grid: Grid) -> Grid:
    cells = list(map(_plain_cell, grid.cells))
    if cells == grid.cells:
        return grid
    remarks = [_about_formulas(grid)] if UNSAVED in grid.cells else []
    return replace(grid.with_cells(cells, grid.ids), remarks=(*grid.remarks, *remarks))


def _about_formulas(grid: Grid) -> str:
    rows, columns = np.nonzero(grid.ids == grid.cells.index(UNSAVED))
    return (
        f"Formulas with no saved value are read as empty cells: {len(rows):,}, the first in line "
        f"{grid.lines[rows[0]]}, column {columns[0] + 1}. Open the workbook in a spreadsheet and "
        "save it again."
    )
