"""Which columns of a table hold its labels, and which its numbers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from tempo_sql.readers.formats.grid import Grid, Ints, cell_text
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import is_run_of_ages
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.measures import OTHER, measure_named, starts_with_women
from tempo_sql.readers.tables.labels.names import names_dimension, names_status
from tempo_sql.readers.tables.labels.years import has_year
from tempo_sql.readers.tables.layout.pages import column_names
from tempo_sql.readers.tables.propose.groups import group
from tempo_sql.readers.tables.propose.headers import Outline
from tempo_sql.readers.tables.recipes.flags import NUMBER_ROLES
from tempo_sql.readers.tables.recipes.model import OPEN

_SAMPLE_ROWS = 200
GivenRole = Callable[[str, str], str | None]  # by a column's name and its "column 2"


@dataclass
class Columns:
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
