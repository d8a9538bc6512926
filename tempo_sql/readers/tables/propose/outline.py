"""Which rows of a grid are its header, and which columns hold its labels and its numbers."""

import re
from collections.abc import Callable

import numpy as np
from msgspec import Struct, field

from tempo_sql.readers.formats.grid import Grid, Ints, Mask, cell_text
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import is_run_of_ages, reads_as_age
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.measures import OTHER, measure_named, starts_with_women
from tempo_sql.readers.tables.labels.names import names_dimension, names_statement, names_status
from tempo_sql.readers.tables.labels.years import has_year, year_and_month
from tempo_sql.readers.tables.layout.pages import LONGEST_PREAMBLE, column_names
from tempo_sql.readers.tables.propose.observations import group
from tempo_sql.readers.tables.recipes.flags import NUMBER_ROLES
from tempo_sql.readers.tables.recipes.model import OPEN

_HEADER_ROWS = 8
_SAMPLE_ROWS = 200
GivenRole = Callable[[str, str], str | None]  # by a column's name and its "column 2"


class Outline(Struct, frozen=True):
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


class Columns(Struct):
    names: list[str]  # of every column: its lowest header cell
    labels: list[int] = field(default_factory=list)
    values: list[int] = field(default_factory=list)
    others: dict[int, str] = field(default_factory=dict)  # with the role "flag", "ignore" or OPEN


def sort_columns(outline: Outline, header: range, given: GivenRole, is_sheet: bool) -> Columns:
    grid = outline.grid
    rows = np.flatnonzero(outline.has_figures[header.stop :]) + header.stop
    names = column_names(grid, list(header))
    columns = Columns(names)
    ids = grid.ids[rows]
    filled, figures = (ids > 0).sum(axis=0), outline.figures[rows].sum(axis=0)
    last = int(np.flatnonzero(filled)[-1])
    numeric: list[int] = []
    for at, name in enumerate(names):
        role = given(name, f"column {at + 1}") or ("flag" if names_status(name) else None)
        is_beside_numbers = not name and numeric[-1:] == [at - 1] and bool(names[at - 1])
        if role in ("flag", "ignore"):
            columns.others[at] = role or ""
        elif role is not None:
            (columns.values if role in NUMBER_ROLES else columns.labels).append(at)
        elif not filled[at]:
            # Labels may stand in rows of their own; a year with no numbers is still a year.
            if has_year(name):
                numeric.append(at)
            elif name or (not numeric and grid.ids[header.stop :, at].any()):
                columns.labels.append(at)
        elif (
            numeric and at == last and _repeats_labels(outline.grid, ids, at, [0, *columns.labels])
        ):
            columns.others[at] = "ignore"  # as they stand again in a second language
        elif words.NOTES.make_up(name) and words.NOTES.occur_in(name) and figures[at]:
            columns.others[at] = "ignore"  # the numbers of footnotes
        elif is_beside_numbers and not figures[at]:
            continue  # the marks on those numbers
        elif is_beside_numbers and is_sheet and 3 * filled[at] < filled[at - 1]:
            columns.others[at] = "ignore"  # the numbers of footnotes
        elif at - 1 in numeric and has_year(names[at - 1]) and has_year(name):
            numeric.append(at)  # even if none of its cells is a number, so that they are named
        elif numeric and not figures[at] and measure_named(name) == OTHER:
            columns.others[at] = "ignore"  # such as "3.5%"
        elif 2 * figures[at] < filled[at] and not (figures[at] and _heads_numbers(name)):
            columns.labels.append(at)
        else:
            is_label = names_dimension(name)
            is_label = is_label or (at < last and _are_labels(name, outline, ids[:, at]))
            # "years" may be the unit under "Median age".
            is_unit = bool(numeric) and any(measure_named(grid.text(row, at)) for row in header)
            (columns.labels if is_label and not is_unit else numeric).append(at)
    codes = [at for at in numeric if _is_code(at, ids, columns.labels, numeric[-1])]
    columns.labels += codes
    _sort_numeric(columns, [at for at in numeric if at not in codes])
    columns.others |= {at: OPEN for at in columns.values if not names[at]}
    columns.values = [at for at in columns.values if names[at]]
    return columns


def _repeats_labels(grid: Grid, ids: Ints, at: int, labels: list[int]) -> bool:
    """Tells whether a column has, row by row, the same numbers as a column of labels."""
    rows = ids[:_SAMPLE_ROWS]

    def numbers(column: int) -> list[list[str]]:
        return [re.findall(r"\d+", cell_text(grid.cells[cell])) for cell in rows[:, column]]

    own = numbers(at)
    same = (sum(bool(a) and a == b for a, b in zip(own, numbers(it), strict=True)) for it in labels)
    return any(count >= max(3, 0.8 * sum(map(bool, own))) for count in same)


def _is_code(at: int, ids: Ints, labels: list[int], last: int) -> bool:
    """Tells whether numbers go one to one with the names next to them, which further labels repeat."""
    if not any(at + 1 < other < last for other in labels):
        return False
    for names in {at - 1, at + 1}.intersection(labels):
        counts = {
            len(np.unique(it))
            for it in (ids[:, at], ids[:, names], group([ids[:, at], ids[:, names]]))
        }
        if len(counts) == 1 and 1 < counts.pop() <= len(ids) / 2:
            return True
    return False


def _heads_numbers(name: str) -> bool:
    is_counted = words.VALUE.make_up(name) or measure_named(name) or starts_with_women(name)
    return not names_dimension(name) and bool(has_year(name) or is_counted)


def _are_labels(name: str, outline: Outline, ids: Ints) -> bool:
    """Whether numbers under an unfamiliar name are years or ages."""
    is_corner = (words.AGE | words.YEAR).occur_in(name)  # "Births by age", over the ages
    if (_heads_numbers(name) and not is_corner) or bounds_of(name) or words.TOTAL.occur_in(name):
        return False
    labels = [cell_text(outline.grid.cells[cell]) for cell in np.unique(ids)[:300] if cell]
    ages = [int(label) for label in labels if label.isdecimal() and len(label) < 4]
    return all(map(has_year, labels)) or (len(ages) >= len(labels) - 4 and is_run_of_ages(ages))


def _sort_numeric(columns: Columns, numeric: list[int]) -> None:
    """Numbers left of the table proper, or beside a column named "value", are codes."""
    names = columns.names
    is_called_value = {at: words.VALUE.make_up(names[at].split(":")[0]) for at in numeric}
    has_value_column = bool(columns.values) or any(is_called_value.values())
    headed = [at for at in numeric if _heads_numbers(names[at]) or bounds_of(names[at])]
    last_label = max((at for at in columns.labels if at < max(numeric, default=0)), default=-1)
    for at in numeric:
        is_value = is_called_value[at] or _heads_numbers(names[at])
        if has_value_column and at < last_label:  # a code such as "ASGS_2011"
            is_value = is_called_value[at] or bool(measure_named(names[at]))
        elif not is_value and not has_value_column:
            is_leading = at == 0 and bool(headed) and at < headed[0]
            is_value = at in headed or (at > last_label and not is_leading)
        (columns.values if is_value else columns.labels).append(at)
    columns.labels.sort()
    columns.values.sort()
