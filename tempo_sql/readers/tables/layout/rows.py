"""The rows under a header: data, headings between them, and the notes that end them."""

import re

import numpy as np

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.grid import Mask, cell_text
from tempo_sql.readers.tables.layout.pages import HAS_YEAR, Page
from tempo_sql.readers.tables.recipes.model import Table
from tempo_sql.readers.tables.recipes.patterns import matches

_MOST_SHAPES = 2_000


def end_of_table(page: Page, rows: range, ends_before: str | None) -> int:
    if ends_before:
        ids = page.grid.ids[rows.start : rows.stop]
        firsts = ids[np.arange(len(ids)), (ids > 0).argmax(axis=1)]
        cells = page.grid.cells
        ends = [at for at in np.unique(firsts) if matches(ends_before, cell_text(cells[at]))]
        if ends:
            return rows.start + int(np.isin(firsts, ends).argmax())
    return rows.stop


class Body:
    def __init__(
        self,
        page: Page,
        rows: range,
        labels: list[int],
        values: list[int],
        figures: Mask,
        table: Table,
    ) -> None:
        self._grid, self._start, self._labels, self._values = page.grid, rows.start, labels, values
        self._table, self._figures = table, figures
        self._ids = page.grid.ids[rows.start : rows.stop]
        self._has_figure: Mask = figures[rows.start : rows.stop, values or labels].sum(axis=1) > 0
        self._shapes: dict[int, set[str]] = {}
        length = int(np.flatnonzero(self._has_figure).max(initial=-1)) + 1
        while 0 < length < len(self._ids) and self._is_like_data(length):
            length += 1
        self.end, self._ids = rows.start + length, self._ids[:length]
        holds_data = self._holds_data()
        self._is_heading = self._headings(holds_data)
        self._is_data = holds_data & ~self._is_heading
        self.rows = np.flatnonzero(self._is_data) + rows.start

    def check_widths(self, file: str) -> None:
        """A short row has lost a field, and its numbers may stand under the wrong header."""
        needed, grid = max(self._values, default=0) + 1, self._grid
        is_short = (grid.widths[self.rows] < needed) & self._has_figure[self.rows - self._start]
        if is_short.any():
            row = self.rows[is_short.argmax()]
            cause = f"has {grid.widths[row]} fields where the header has {needed}"
            remedy = "Mend the row; if the file was cut off, download it again"
            raise InputError(file, cause, remedy, line=int(grid.lines[row]))

    def others(self) -> list[int]:
        """Returns the lines among the data that hold none."""
        return self._lines(~self._is_data)

    def headings(self) -> dict[int, int]:
        """Returns each heading's level, by its line. Of several in a row, the last is level 1."""
        depth = np.zeros(len(self._ids) + 1, dtype=np.int32)
        for row in np.flatnonzero(self._is_heading)[::-1]:
            depth[row] = depth[row + 1] + 1
        levels = depth[:-1][self._is_heading].tolist()
        return dict(zip(self._lines(self._is_heading), levels, strict=True))

    def _lines(self, rows: Mask) -> list[int]:
        return list(self._grid.lines[self._start : self.end][rows].tolist())

    def _is_like_data(self, row: int) -> bool:
        """Whether a row without numbers has a label like those of data, but for its digits."""
        for at in self._labels:
            text = cell_text(self._grid.cells[self._ids[row, at]])
            if text in self._table.not_headings:
                return True
            if _shape(text) != text:
                if at not in self._shapes:
                    cells = np.unique(self._ids[self._has_figure[: len(self._ids)], at])
                    texts = (cell_text(self._grid.cells[cell]) for cell in cells[:_MOST_SHAPES])
                    self._shapes[at] = set(map(_shape, texts))
                if _shape(text) in self._shapes[at]:
                    return True
        return False

    def _holds_data(self) -> Mask:
        """A row of blanks is data too, unless it is a heading for rows with further labels."""
        filled = self._ids > 0
        holds: Mask = filled[:, self._values or self._labels].sum(axis=1) > 0
        with_values = np.flatnonzero(holds)
        blank = np.flatnonzero(~holds) if len(with_values) else with_values
        near = with_values[np.minimum(np.searchsorted(with_values, blank), len(with_values) - 1)]
        has_its_labels = (filled[blank] >= filled[near])[:, self._labels].all(axis=1)
        for row in blank[has_its_labels].tolist():
            holds[row] = filled[row].sum() > 1 or self._is_like_data(row)
        return holds

    def _headings(self, holds_data: Mask) -> Mask:
        """The rows of one cell whose column also serves the rows of data."""
        filled = self._ids > 0
        is_alone = filled.sum(axis=1) == 1
        data = np.flatnonzero(holds_data & ~is_alone)
        is_unlabelled = ~filled[:, self._labels].any(axis=1) & bool(self._labels)
        is_heading: Mask = is_unlabelled & holds_data & ~self._has_figure[: len(filled)]
        for row in np.flatnonzero(is_alone).tolist() if self._labels else ():
            column, following = int(filled[row].argmax()), int(np.searchsorted(data, row))
            if column in self._values:
                is_heading[row] |= bool(HAS_YEAR.search(self._grid.text(self._start + row, column)))
            elif not holds_data[row] and following < len(data):
                is_heading[row] = filled[data[following], column]
        return is_heading


def _shape(label: str) -> str:
    return re.sub(r"\d", "\0", label)
