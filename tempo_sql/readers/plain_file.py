"""Tells the files that hold a plain table, and finds it among their titles, units and totals.

An office's table may have the columns `year`, `age` and `births` too, with labels in them, and its
`population` may be a count of women. Such a file is left to a recipe.
"""

import dataclasses
import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pyarrow as pa
from msgspec.structs import replace

from tempo_sql.config.read_options import ReadOptions, given_options
from tempo_sql.errors import InputError, RecordError, reading_records
from tempo_sql.files.text import peek
from tempo_sql.readers.documents import Document
from tempo_sql.readers.facts import LedgerLine, Reading, Remark
from tempo_sql.readers.formats.contents import Contents, contents_of
from tempo_sql.readers.formats.cube import compact
from tempo_sql.readers.formats.encodings import code_page_note
from tempo_sql.readers.formats.grid import Cell, Grid, Ints, Mask, cell_text
from tempo_sql.readers.formats.numbers import (
    MARKS,
    OTHER_MARK,
    evident_decimal_mark,
    is_ambiguous,
    is_gap,
    is_number,
    numbers_in,
    unsure_of_mark,
)
from tempo_sql.readers.formats.parquet import is_parquet, parquet_table
from tempo_sql.readers.formats.workbook import is_workbook
from tempo_sql.readers.plain.columns import LABELS, MARK, MEASURES, checked_names
from tempo_sql.readers.plain.reading import OPTIONS, has_counts_for_codes, read_plain
from tempo_sql.regexes import regex

_OF_FORMAT = ("decimal", "encoding")
_FOUND_NOWHERE_ELSE = {
    *("age_width", "month", "parent", "year_span", "age_definition"),
    *set(MEASURES).difference(("births", "exposure", "rate")),
}
_HEADER_WITHIN, _HEAD_BYTES, _MOST_ASIDE = 30, 8192, 10_000
_TELLING_NAME = regex(f"(?i)population|{'|'.join(_FOUND_NOWHERE_ELSE)}")
_MAY_BE_WORDED = ("year", "month", "age", "birth_order", "measure", "flags")
_OF_YEARS = ("year", "first_year", "last_year")


def read_plain_file(document: Document, options: ReadOptions, has_recipe: bool) -> Reading | None:
    """Return None for any other file, and for one that the user has said how to read."""
    file, content, stored = document.name, document.content, document.stored_digests
    if is_parquet(content) and MARK in content[-65536:]:
        with reading_records():
            return read_plain(file, parquet_table(file, content), options, stored_digests=stored)
    if has_recipe or not given_options(options).keys() <= {*OPTIONS, *_OF_FORMAT}:
        return None
    table = _under_plain_header(document, options)
    if not table or not table.is_plain(options):
        return None
    try:
        rest = dataclasses.replace(options, decimal=None, encoding=None)
        reading = read_plain(file, table.columns(options), rest, stored_digests=stored)
    except InputError:
        if table.may_be_an_offices:  # whose dashes, flags and merged cells a recipe can read
            return None
        raise
    totals = [LedgerLine("left_out", "totals of the whole table", table.total_count)]
    return replace(
        reading,
        description=reading.description + code_page_note(table.contents.code_page),
        ledger=(*reading.ledger, *(totals if table.total_count else ())),
        remarks=(*map(Remark, table.grid.remarks), *reading.remarks),
    )


def _under_plain_header(document: Document, options: ReadOptions) -> "_Table | None":
    content = document.content
    head = content[-8 * _HEAD_BYTES :] if is_parquet(content) else content[:_HEAD_BYTES]
    if not is_workbook(content) and not _TELLING_NAME.search(peek(head)):
        return None
    try:
        contents = contents_of(document.name, content, encoding=options.encoding)
        sheets = [sheet for sheet in contents.sheets if not sheet.is_hidden]
        grid = sheets[0].grid if len(sheets) == 1 else None
    except InputError:
        return None  # the reader of other tables says what is wrong with it
    for row in range(min(_HEADER_WITHIN, len(grid.ids) - 1) if grid else 0):
        if grid and (places := _plain_columns(document.name, grid, row)):
            return _Table(contents, grid, row, places)
    return None


def _plain_columns(file: str, grid: Grid, header: int) -> dict[str, int] | None:
    """Only the first column may be filled and have no name: pandas and R save row numbers there."""
    texts = grid.texts(header)
    named = [
        at for at, text in enumerate(texts) if text and not re.match("Unnamed: 0|__index", text)
    ]
    try:
        names = checked_names(file, [texts[at] for at in named])
    except InputError:
        if {"population", "parent", "year"} <= set(map(str.lower, texts)):
            raise
        return None
    unnamed = [at for at in range(1, len(texts)) if at not in named]
    if (
        not {"population", *_FOUND_NOWHERE_ELSE}.intersection(names)
        or grid.ids[header:, unnamed].any()
    ):
        return None
    return dict(zip(names, named, strict=True))


class _Table:
    """The rows of data under a plain header."""

    def __init__(self, contents: Contents, grid: Grid, header: int, places: dict[str, int]) -> None:
        self.contents, self.file, self.grid = contents, contents.file, grid
        self._width = max(places.values()) + 1
        self._ids = {name: grid.ids[header + 1 :, at] for name, at in places.items()}
        self._columns: dict[str, tuple[list[int], Ints]] = {}
        self._numeric = [name for name in places if name in (*MEASURES, "value")]
        is_aside = self._rows_aside()
        aside = (np.flatnonzero(is_aside) + header + 1).tolist()
        self._words = " ".join(" ".join(grid.texts(row)) for row in [*range(header), *aside[:50]])
        self.total_count = sum(
            is_number(grid.text(row, places[name])) for row in aside for name in self._numeric
        )
        self._lines, self._widths = grid.lines[header + 1 :], grid.widths[header + 1 :]
        if aside:
            self._lines, self._widths = self._lines[~is_aside], self._widths[~is_aside]
            self._ids = {name: ids[~is_aside] for name, ids in self._ids.items()}
            self._columns.clear()

    @property
    def may_be_an_offices(self) -> bool:
        """Whether it has only the commonest columns, and more than bare rows of numbers."""
        is_bare = self.contents.format in ("text", "parquet") and not self._words.strip()
        ages = map(cell_text, self._cells("age") if "age" in self._ids else ())
        is_bare &= all(re.fullmatch(r"-?\d*|unknown", age) for age in ages)
        return not is_bare and _FOUND_NOWHERE_ELSE.isdisjoint(self._ids)

    def is_plain(self, options: ReadOptions) -> bool:
        """Return whether nothing in it needs the words of a language."""
        says_more = bool(self._words) and _says_more(self._words, options)
        if "parent" in self._ids:  # a recipe would pass over it, and sums of parts would be wrong
            if says_more:
                cause = "its title or units speak of thousands, or of the age reached in the year"
                remedy = "Give --per or --age-definition, or scale its counts with --sql"
                raise RecordError(self.file, cause, remedy)
            return True
        if says_more or not len(self._lines):
            return False
        labelled = [name for name in _MAY_BE_WORDED if name in self._ids]
        if any(_is_worded(name, cell) for name in labelled for cell in self._cells(name)):
            return False
        keys = {"population", "age"}.intersection(self._ids)
        if has_counts_for_codes(pa.table({name: self._texts(name) for name in keys})):
            return False
        if _FOUND_NOWHERE_ELSE.intersection(self._ids) or not options.population:
            return True
        # Where --population does not choose among codes, a recipe gives it its name and ISO code.
        codes = list(map(cell_text, self._cells("population")))
        return options.population in codes and len(codes) > 1

    def columns(self, options: ReadOptions) -> pa.Table:
        if (is_short := self._widths < self._width).any():
            row = is_short.argmax()
            cause = f"has {self._widths[row]} fields where the header has {self._width}"
            remedy = "Mend the row; if the file was cut off, download it again"
            raise RecordError(self.file, cause, remedy, line=int(self._lines[row]))
        mark = MARKS.get(options.decimal or "") or self._decimal_mark()
        columns = {
            name: self._numbers(name, mark) if name in self._numeric else self._texts(name)
            for name in self._ids
        }
        return pa.table({"line": self._lines} | columns)

    def _rows_aside(self) -> Mask:
        """Return the rows of units, notes and grand totals: with no year, and no figure or a total."""
        if "year" not in self._ids or (has_year := self._where("year", _is_year)).all():
            return np.zeros(len(next(iter(self._ids.values()))), dtype=bool)
        is_aside = np.zeros_like(has_year)
        for row in np.flatnonzero(~has_year)[:_MOST_ASIDE]:
            texts = {name: cell_text(self.grid.cells[ids[row]]) for name, ids in self._ids.items()}
            labels = [text for name, text in texts.items() if text and name not in self._numeric]
            has_figure = any(is_number(texts[name]) for name in self._numeric)
            is_note = not any(map(is_number, texts.values()))
            is_aside[row] = is_note or (
                has_figure and (not labels or any(map(_names_total, labels)))
            )
        return is_aside

    def _decimal_mark(self) -> str:
        """Return the mark that the numbers show. A count beside whole ones has no decimals."""
        texts = {
            name: [cell for cell in self._cells(name) if isinstance(cell, str)]
            for name in self._numeric
        }
        if mark := evident_decimal_mark(text for own in texts.values() for text in own):
            return mark
        unsure = None
        for name, own in texts.items():
            if not (example := next(filter(is_ambiguous, own), None)):
                continue
            sign = "." if "." in example else ","
            whole = [int(text) for text in own if text.isdecimal() and len(text) < 20]
            if name == "rate" or max(whole, default=0) >= 1000:
                return sign
            if sum(number > 0 for number in whole) > 1:
                return OTHER_MARK[sign]
            unsure = unsure or (name, example)
        # Commas part the fields where a point marks decimals, and semicolons mostly where it does not.
        delimiter = self.contents.delimiter
        if unsure and delimiter != "," and ("," in unsure[1] or delimiter == ";"):
            name, example = unsure
            line = self._lines[self._where(name, example.__eq__).argmax()]
            raise unsure_of_mark(self.file, example, int(line))
        return "."

    def _numbers(self, name: str, mark: str) -> pa.Array:
        """Return the numbers; or, if a cell is none, texts, so that its row is refused."""
        cells = self._cells(name)
        numbers = numbers_in(cells, mark)
        odd = np.flatnonzero(numbers.is_null().to_numpy(zero_copy_only=False)).tolist()
        if strays := {at: cells[at] for at in odd if not is_gap(str(cells[at]))}:
            texts = numbers.cast(pa.string()).to_pylist()
            numbers = pa.array([strays.get(at, text) for at, text in enumerate(texts)], pa.string())
        return numbers.take(self._index(name))

    def _texts(self, name: str) -> pa.Array:
        texts = [_as_label(name, cell) for cell in self._cells(name)]
        return pa.DictionaryArray.from_arrays(
            self._index(name), pa.array(texts, pa.string()), safe=False
        )

    def _cells(self, name: str) -> list[Cell]:
        """Return a column's distinct cells."""
        return [self.grid.cells[at] for at in self._compacted(name)[0]]

    def _index(self, name: str) -> Ints:
        """Return each row's place among `_cells`."""
        return self._compacted(name)[1]

    def _compacted(self, name: str) -> tuple[list[int], Ints]:
        if name not in self._columns:
            self._columns[name] = compact(self._ids[name], len(self.grid.cells))
        return self._columns[name]

    def _where(self, name: str, test: Callable[[Cell], object]) -> Mask:
        return np.array([test(cell) is True for cell in self._cells(name)])[self._index(name)]


def _as_label(name: str, cell: Cell) -> str:
    """A spreadsheet marks the thousands of a year too."""
    text = cell_text(cell)
    return re.sub(r"^([12])[ .,'](\d{3})$", r"\1\2", text) if name in _OF_YEARS else text


def _is_year(cell: Cell) -> bool:
    return re.fullmatch(r"[12]\d{3}([.,]0+)?", _as_label("year", cell)) is not None


def _is_worded(name: str, cell: Cell) -> bool:
    """Return whether a label is neither one of a plain table nor a mistaken number."""
    text = _as_label(name, cell)
    with suppress(ValueError):
        LABELS[name].parse(text)
        return False
    return not re.fullmatch(r"(?i)-?\d*(\.0+)?|nan", text)


def _names_total(label: str) -> bool:
    from tempo_sql.readers.tables.labels import names_total  # large, and seldom needed

    return names_total(label)


def _says_more(text: str, options: ReadOptions) -> bool:
    """Return whether a title or a unit changes what the numbers are, and no option says the same."""
    from tempo_sql.readers.tables.labels import vocabulary as words

    is_scaled = words.THOUSAND.occur_in(text) or re.search(r"\b1[ .,]?000\b", text)
    is_reached = words.AGE_REACHED.occur_in(text)
    return bool((is_scaled and not options.per) or (is_reached and not options.age_definition))
