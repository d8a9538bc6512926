"""Where in a grid the title ends, which rows are the header, and where the numbers begin."""

from dataclasses import dataclass

import numpy as np

from tempo_sql.readers.formats.grid import Grid, Mask
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import is_run_of_ages, reads_as_age
from tempo_sql.readers.tables.labels.names import names_dimension, names_statement
from tempo_sql.readers.tables.labels.years import has_year, year_and_month
from tempo_sql.readers.tables.layout.pages import LONGEST_PREAMBLE

_HEADER_ROWS = 8


@dataclass(frozen=True)
class Outline:
    """A grid with what is known of its rows before any column has a role."""

    grid: Grid
    figures: Mask  # rows by columns: numbers, and marks for missing ones
    numeric: Mask  # the columns that hold mostly figures
    has_figures: Mask  # the rows that do, within those columns

    @classmethod
    def of(cls, grid: Grid, figures: Mask) -> "Outline":
        filled = grid.ids > 0
        texts = filled & ~figures
        wide = filled.sum(axis=1) > 1
        numeric = 2 * figures[wide].sum(axis=0) > texts[wide].sum(axis=0)
        count = figures[:, numeric].sum(axis=1)
        has_figures = wide & (count > 0) & (count >= texts[:, numeric].sum(axis=1))
        return cls(grid, figures, numeric, has_figures)

    def is_data(self, row: int) -> bool:
        """False for a header too, though it may be all years or all ages."""
        if not self.has_figures[row]:
            return False
        texts = self.grid.texts(row)
        figures = [text for text, is_ in zip(texts, self.figures[row], strict=True) if is_]
        first = int(self.figures[row].argmax())
        stubs = [text for text in texts[:first] if text]
        stubs += [it for at, it in enumerate(texts) if not self.numeric[at] and reads_as_age(it)]
        numbers_orders = figures[:2] in (["0", "1"], ["1", "2"])  # as in "Age | Total | 1 | 2"
        ages = [int(text) for text in figures if text.isdecimal() and len(text) < 4]
        is_run = first > 0 and len(ages) == len(figures) and is_run_of_ages(ages)
        if any(map(_labels_a_row, stubs)) and not (is_run and ages == sorted(set(ages))):
            return not (numbers_orders and self._stands_over_next(row, texts))
        are_dates = all(has_year(text) or year_and_month(text) for text in figures)
        if are_dates and (first > 0 or row == 0):
            return False
        if is_run:
            return any(map(has_year, stubs))
        return not self._stands_over_next(row, texts)

    def _stands_over_next(self, row: int, texts: list[str]) -> bool:
        """Whether a row names the labels of the next, or leaves the room for them empty."""
        if row + 1 == len(self.grid.ids):
            return False
        here, below = self.grid.ids[row], self.grid.ids[row + 1]
        start = int((here > 0).argmax())
        if self.numeric[start] and below[:start].any() and self.has_figures[row + 1]:
            return True
        return any(
            here[at] != below[at]
            and (words.YEAR | words.AGE).occur_in(text)
            and names_dimension(text)
            for at, text in enumerate(texts)
            if not self.figures[row, at]
        )

    def find_header(self) -> range | None:
        """The header's rows. The one under them may be a heading, such as "Women"."""
        header = None
        for row in range(min(len(self.grid.ids), LONGEST_PREAMBLE)):
            filled = self.grid.ids[row] > 0
            if self.is_data(row):
                if header is not None:
                    return range(self._header_start(header + 1), header + 1)
            elif header is None:
                if filled[1:].any() and 3 * filled.sum() >= self.numeric.sum():
                    header = row
            elif self._continues_header(row, filled):
                header = row
        return None

    def _header_start(self, end: int) -> int:
        """Going up, rows belong to the header until one reads as a title or a statement."""
        start = end - 1
        while start > max(0, end - _HEADER_ROWS) and self._is_upper_level(start - 1, end):
            start -= 1
        return start

    def _is_upper_level(self, row: int, end: int) -> bool:
        ids = self.grid.ids
        left = int(ids[row : end + 1].any(axis=0).argmax())
        corner = self.grid.text(row, left)
        filled = ids[row] > 0
        if not (filled & self.numeric)[left + 1 :].any():
            return False
        below = ids[row + 1 : end]
        is_alone = not below[:, left].any()
        if not corner or (is_alone and names_statement(corner)):
            return True
        if is_alone and (filled & self.numeric & ~below.any(axis=0))[left + 1 :].any():
            return True  # it has the only name of a column of numbers
        # A title may be split at its commas. It is a level only if the columns need one.
        labels = below[:, self.numeric]
        is_needed = np.unique(labels, axis=1).shape[1] < labels.shape[1]
        return bool(filled.sum() > 2) and (is_needed or names_statement(corner))

    def _continues_header(self, row: int, filled: Mask) -> bool:
        if filled.sum() > 1 and (filled & self.numeric).any():
            texts = self.grid.texts(row)
            # A stray text in the first row of numbers does not make a header of it.
            return not (_labels_a_row(texts[0]) or (has_year(texts[0]) and self.figures[row, 0]))
        return any(map(names_dimension, self.grid.texts(row)))


def _labels_a_row(text: str) -> bool:
    return reads_as_age(text) or words.TOTAL.make_up(text)
