"""A rectangle of cells in which each distinct cell is stored, and so examined, once."""

import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from msgspec import Struct
from msgspec.structs import replace
from numpy.typing import NDArray

from tempo_sql.errors import RecordError
from tempo_sql.readers.scratch import as_array
from tempo_sql.regexes import regex

Cell = str | float  # a float where the format has typed numbers, which need no parsing
Ints = NDArray[np.int32]
Mask = NDArray[np.bool_]

MAX_CELLS = 50_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000

_WHOLE_NUMBER = regex(r"[0-9]{1,4}\.0|[0-9](?:\.[0-9]+)?E\+0[0-3]")
# Arabic, Persian, Devanagari, Bengali and Thai digits; Arabic separators; and invisible characters.
_ZEROS = "\u0660\u06f0\u0966\u09e6\u0e50"
_PLAIN = {ord(zero) + digit: str(digit) for zero in _ZEROS for digit in range(10)}
_PLAIN |= {0x066B: ".", 0x066C: " "} | dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F], "")


def check_size(file: str, *, cells: int, rows: int = 0, columns: int = 0) -> None:
    for size, limit, unit in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if size > limit:
            cause = f"the table has more than the limit of {limit:,} {unit}"
            raise RecordError(file, cause, "Download or save a smaller selection")


def cell_text(cell: Cell) -> str:
    """A cell as a label: 2019.0 reads "2019", be it a number or its text."""
    is_text = isinstance(cell, str) and not _WHOLE_NUMBER.fullmatch(cell)
    return str(cell) if is_text else f"{float(cell):.15g}"


class Grid(Struct, frozen=True):
    cells: list[Cell]  # distinct and trimmed; the first is the empty cell
    ids: Ints  # rows by columns, into `cells`; empty rows are left out
    lines: Ints  # each row's line in the file or row in the sheet
    widths: Ints  # the number of fields each row was written with
    remarks: tuple[str, ...] = ()  # for whoever reads this grid: what was mended or is lacking

    def text(self, row: int, column: int) -> str:
        return cell_text(self.cells[self.ids[row, column]])

    def texts(self, row: int) -> list[str]:
        return [cell_text(self.cells[cell]) for cell in self.ids[row]]

    def with_cells(self, cells: Sequence[Cell], ids: Ints) -> Self:
        """The same rows with other cells, which may repeat."""
        distinct: defaultdict[Cell, int] = defaultdict(count().__next__)
        ids = np.array([distinct[cell] for cell in cells], dtype=np.int32)[ids]
        return replace(self, cells=list(distinct), ids=ids).without_empty_rows()

    def without_empty_rows(self) -> Self:
        if (filled := self.ids.any(axis=1)).all():
            return self
        lines, widths = self.lines[filled], self.widths[filled]
        return replace(self, ids=self.ids[filled], lines=lines, widths=widths)


def grid_of(file: str, rows: Iterable[tuple[int, Sequence[Cell]]]) -> Grid:
    """Collect numbered rows, refusing as soon as they pass the size limits."""
    seen: defaultdict[Cell, int] = defaultdict(count().__next__)
    seen[""]
    flat, lines, widths, widest = array("i"), array("i"), array("i"), 1
    for line, row in rows:
        if len(row) > widest or len(lines) % 256 == 0:
            widest = max(widest, len(row))
            check_size(file, cells=(len(lines) + 1) * widest, rows=len(lines), columns=widest)
        flat.extend(map(seen.__getitem__, row))
        lines.append(line)
        widths.append(len(row))

    width = np.asarray(widths)
    ids = np.zeros((len(lines), widest), dtype=np.int32)
    ids[np.arange(widest) < width[:, None]] = flat
    return Grid([], ids, np.asarray(lines), width).with_cells(list(map(_trim, seen)), ids)


def grid_of_columns(
    file: str,
    columns: Sequence[pa.ChunkedArray],
    lines: Ints,
    widths: Ints,
    header: Sequence[str] = (),
) -> Grid:
    """Collect columns of texts or numbers, under a first row `header` if there is one."""
    check_size(file, cells=len(lines) * len(columns), rows=len(lines), columns=len(columns))
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        encoded = list(pool.map(_encoded, columns))
    # Labels are listed in the order in which a reader meets them.
    cells: list[Cell] = ["", *header]
    places = [np.arange(-len(cells), 0)]
    for at, (column, first_rows) in enumerate(encoded):
        cells += ["" if it is None or it != it else it for it in column.dictionary.to_pylist()]
        places.append(first_rows * len(columns) + at)
    order = np.argsort(np.concatenate(places))
    distinct: defaultdict[Cell, int] = defaultdict(count().__next__)
    new_ids = np.empty(len(cells), dtype=np.int32)
    new_ids[order] = [distinct[_trim(cells[at])] for at in order.tolist()]

    ids = np.zeros((len(lines), len(columns)), dtype=np.int32, order="F")
    own_ids = np.split(new_ids, np.cumsum([len(own) for own in places]))
    ids[:1, : len(header)] = own_ids[0][1:]
    for at, (column, _) in enumerate(encoded):
        ids[bool(header) :, at] = own_ids[at + 1][column.indices.to_numpy()]
    return Grid(list(distinct), ids, lines, widths.copy()).without_empty_rows()


def _encoded(column: pa.ChunkedArray) -> tuple[pa.DictionaryArray, NDArray[np.intp]]:
    """Return a column as a dictionary, and the row in which each of its values first stands."""
    encoded = as_array(pc.dictionary_encode(column, "encode"))
    seen = np.maximum.accumulate(encoded.indices.to_numpy())
    return encoded, np.searchsorted(seen, np.arange(len(encoded.dictionary), dtype=seen.dtype))


def _trim(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_PLAIN)
    text = " ".join(cell.split())
    # Spreadsheets write ="01" to keep a number as text.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text
