"""The fields of a recipe that say where a sheet's numbers and labels stand."""

import re

import numpy as np
from msgspec import Struct
from msgspec.structs import replace
from numpy.typing import NDArray

from tempo_sql.readers.formats.grid import Grid
from tempo_sql.readers.formats.numbers import split_flags
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import is_missing
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import reads_as_age
from tempo_sql.readers.tables.labels.measures import measure_named
from tempo_sql.readers.tables.labels.names import names_dimension, names_statement
from tempo_sql.readers.tables.labels.years import has_year
from tempo_sql.readers.tables.layout import pages
from tempo_sql.readers.tables.layout.pages import Block, Page, statement
from tempo_sql.readers.tables.marks import is_symbol
from tempo_sql.readers.tables.propose.outline import Columns, GivenRole, Outline, sort_columns
from tempo_sql.readers.tables.recipes.model import Table

UNDECIDED = "category"  # the role of a column of labels until more is known
_LINES_ABOVE = 20
_FEWEST_RECORDS = 20


class Layout(Struct, frozen=True):
    page: Page
    table: Table
    names: dict[str, str]  # the header cell of each column that goes by its number


def find_layout(page: Page, given: GivenRole) -> Layout | None:
    grid = page.grid
    if not len(grid.ids):
        return None
    marks = _marks_in_words(page)
    outline = Outline.of(grid, page.figures(marks))
    header = outline.find_header()
    if header is None:
        return None
    if continues_at := _continuations(grid, header):
        found = find_layout(page.stacked(continues_at, list(header)), given)
        if found and found.table.header_repeats:
            found.table.continues_at, found.table.header_repeats = continues_at, None
            return replace(found, page=page)
    columns = sort_columns(outline, header, given, page.name is not None)
    levels = [row for row in header if grid.ids[row, columns.values].any()]
    is_records = not columns.values and len(grid.ids) > _FEWEST_RECORDS
    is_records &= sum(map(names_dimension, columns.names)) > 1
    if not columns.labels or not (levels or is_records):
        return None
    rows = list(range(levels[0] if levels else header.start, header.stop))
    beside = sorted([*columns.labels, *columns.others])
    shifts = pages.header_repeats(page, rows, beside)
    if any(outline.is_data(levels[-1] + shift) for shift in shifts if levels):
        shifts = []
    blocks = pages.blocks_of(page, rows, shifts, outline.figures)
    table = Table(header_rows=grid.lines[rows].tolist(), header_repeats=bool(shifts) or None)
    table.each_row, table.missing = "birth" if is_records else None, marks
    keys = _keys(page, columns, beside, blocks)
    for at, key in keys.items():
        is_packed = re.fullmatch(r"\w+(?:,\w+)+\\\w+", key) is not None
        table.packed_with = "," if is_packed else table.packed_with
        names = key.split(",") if is_packed else [key]
        table.roles |= dict.fromkeys(names, columns.others.get(at, UNDECIDED))
    end = _find_end(outline, columns, blocks[-1], table)
    body = np.concatenate([np.arange(b.header[-1] + 1, min(b.end, end)) for b in blocks])
    _find_sparse_labels(outline, columns, body, keys, table)
    table.roles |= dict.fromkeys(_lines_above(grid, blocks, table), UNDECIDED)
    return Layout(page, table, {key: columns.names[at] for at, key in keys.items()})


def _continuations(grid: Grid, header: range) -> list[str]:
    """The columns at which a long list of ages goes on, under a repeat of the whole header."""
    names = pages.column_names(grid, list(header))
    starts = [at for at, name in enumerate(names) if name == names[0]]
    if len(starts) < 2 or starts[1] < 2 or not words.AGE.occur_in(names[0]):
        return []
    ids, width = np.pad(grid.ids, ((0, 0), (0, starts[1]))), starts[1]
    is_repeat = all((ids[header, at : at + width] == ids[header, :width]).all() for at in starts)
    is_even = starts == list(range(0, len(names), width))
    return list(map(pages.column_letters, starts[1:])) if is_repeat and is_even else []


def _marks_in_words(page: Page) -> list[str]:
    """A lone letter is more often a code, such as F for female, than a mark."""
    texts = (page.grid.cells[at] for at in np.flatnonzero(~page.is_number))
    short = dict.fromkeys(split_flags(str(text))[0] for text in texts if len(str(text)) < 20)
    return [t for t in short if (len(t) > 1 or t == "x") and not is_symbol(t) and is_missing(t)]


def _keys(page: Page, columns: Columns, beside: list[int], blocks: list[Block]) -> dict[int, str]:
    """A column goes by its number where its name would not be sure to find it again."""
    folded = list(map(fold, columns.names))
    elsewhere = [pages.column_names(page.grid, block.header) for block in blocks[1:]]

    def is_sure(at: int) -> bool:
        name = columns.names[at]
        is_reserved = pages.UNWRITTEN.fullmatch(name) or re.fullmatch(r"column \d+", folded[at])
        if not name or is_reserved or pages.HAS_YEAR.search(name):
            return False
        return folded.index(folded[at]) == at and all(its[at] == name for its in elsewhere)

    return {at: columns.names[at] if is_sure(at) else f"column {at + 1}" for at in beside}


def _find_end(outline: Outline, columns: Columns, block: Block, table: Table) -> int:
    """The row under the last one of data. Notes that have numbers must be named."""
    grid, start = outline.grid, block.header[-1] + 1

    def is_note(row: int) -> bool:
        texts = grid.texts(row)
        label = next(filter(None, texts))
        is_full = len(texts) > 2 and all(texts)
        is_headed = label.endswith(":") or words.NOTES.make_up(label)
        return is_headed or (words.HOUSEKEEPING.occur_in(label) and not is_full)

    has_figures = outline.figures[start:, columns.values or columns.labels].any(axis=1)
    rows = (np.flatnonzero(has_figures) + start).tolist()
    last = next((row for row in reversed(rows) if not is_note(row)), start)
    if notes := [row for row in rows if row > last]:
        table.ends_before = re.sub(r"\d.*", "{any}", next(filter(None, grid.texts(notes[0]))))
    return last + 1


def _find_sparse_labels(
    outline: Outline, columns: Columns, body: NDArray[np.intp], keys: dict[int, str], table: Table
) -> None:
    """A label holds for the blanks below it in its group, unless its column repeats its labels."""
    grid = outline.grid
    ids = grid.ids[body][:, columns.labels]
    has_values = grid.ids[body][:, columns.values or columns.labels].any(axis=1)
    starts_group = np.zeros(len(body), dtype=bool)
    for place, at in enumerate(columns.labels):
        own, name = ids[:, place], columns.names[at]
        if own.any() and not own[has_values].all() and not words.NOTES.make_up(name):
            repeats = (own[1:] == own[:-1]) & (own[1:] > 0) & ~starts_group[1:]
            is_beside_numbers = at > min(columns.values, default=at) and not names_dimension(name)
            if repeats.sum() < len(np.unique(own)) and not is_beside_numbers:
                table.fill_down.append(keys[at])
        if keys[at] in table.fill_down or own[has_values].all():
            starts_group[1:] |= (own[1:] != own[:-1]) & (own[1:] > 0)
        if any(reads_as_age(grid.text(row, at)) for row in body[has_values][:50]):
            lone = dict.fromkeys(grid.text(row, at) for row in body[~has_values][:200])
            table.not_headings += [text for text in lone if len(text) < 30 and reads_as_age(text)]


def _lines_above(grid: Grid, blocks: list[Block], table: Table) -> list[str]:
    """The statements such as "Sex: Females", and every other line that all blocks have."""
    names, taken = [], set(map(fold, table.roles))
    shared = min(len(block.above) for block in blocks)
    for number, row in enumerate(blocks[0].above[::-1][:_LINES_ABOVE], start=1):
        pair = statement(grid.texts(row))
        # As in "Statistics: Births 2020".
        is_title = pair and measure_named(pair[1]) and has_year(pair[1])
        if pair and not is_title and names_statement(pair[0]) and fold(pair[0]) not in taken:
            names += [] if pages.UNWRITTEN.fullmatch(pair[0]) else [pair[0]]
        elif number <= max(shared, 1):
            names.append(f"above {number}")
    return names
