"""From a document's bytes to its cells, whatever the format."""

import codecs
from collections.abc import Callable, Container
from functools import cached_property, partial
from typing import Literal

import pyarrow as pa
from msgspec import Struct
from msgspec.structs import replace

from tempo_sql.errors import InputError, NotDataError
from tempo_sql.readers.formats.aligned import aligned_rows, is_aligned
from tempo_sql.readers.formats.cube import Cube
from tempo_sql.readers.formats.dates import with_ranges_restored
from tempo_sql.readers.formats.delimited import delimited_grid, find_delimiter
from tempo_sql.readers.formats.encodings import text_of
from tempo_sql.readers.formats.grid import Grid, grid_of
from tempo_sql.readers.formats.json_rows import is_json, json_grid, parse_json
from tempo_sql.readers.formats.json_stat import json_stat_cubes
from tempo_sql.readers.formats.marks import without_marks
from tempo_sql.readers.formats.parquet import is_parquet, parquet_grid, parquet_table
from tempo_sql.readers.formats.pc_axis import is_pc_axis, read_pc_axis
from tempo_sql.readers.formats.tagged import has_tagged_table, is_tagged, tagged_sheets
from tempo_sql.readers.formats.workbook import Workbook, is_workbook

Format = Literal["text", "workbook", "parquet", "json rows", "json-stat", "pc-axis"]
KNOWN_FORMATS = "Load a table as text, xlsx, xls, ods, Parquet, JSON, PC-Axis or SDMX-CSV"
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


class Sheet(Struct, frozen=True, dict=True):
    """A grid that is read when it is first asked for."""

    file: str  # for messages; it names the sheet if there are several
    read: Callable[[], Grid]
    name: str | None = None  # None outside a workbook
    is_hidden: bool = False

    @cached_property
    def grid(self) -> Grid:
        return with_ranges_restored(without_marks(self.read()))


class Contents(Struct, frozen=True):
    """Cubes if the format labels its numbers itself, else sheets."""

    file: str
    format: Format
    sheets: tuple[Sheet, ...] = ()
    cubes: tuple[Cube, ...] = ()
    code_page: str | None = None  # of text that is not Unicode
    delimiter: str | None = None  # of text; a space for columns that are aligned with spaces
    read_table: Callable[[], pa.Table] | None = None  # where the format types its columns

    def sheet(self, wanted: str) -> Sheet:
        """Return the sheet that `--sheet` names, in any letter case."""
        for sheet in sorted(self.sheets, key=lambda sheet: sheet.name != wanted):
            if sheet.name and sheet.name.strip().casefold() == wanted.strip().casefold():
                return sheet
        names = ", ".join(sheet.name for sheet in self.sheets if sheet.name)
        remedy = f"Give --sheet one of: {names}" if names else "Leave --sheet out"
        raise InputError(self.file, f"has no sheet {wanted!r}", remedy)


def contents_of(
    file: str,
    content: bytes,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
) -> Contents:
    if is_workbook(content):
        book = Workbook(file, content)
        return _workbook(file, book.sheet_names, book.grid, book.hidden)
    if is_parquet(content):
        sheet = Sheet(file, partial(parquet_grid, file, content))
        return Contents(file, "parquet", (sheet,), read_table=partial(parquet_table, file, content))
    if content[:100].lstrip().startswith(b"%PDF"):
        raise _unknown_format(file)
    if b"\0" in content[:4000] and not (encoding or content.startswith(_WIDE_MARKS)):
        raise _unknown_format(file, ", and give --encoding for UTF-16 without a byte-order mark")
    if delimiter and (len(delimiter) > 1 or delimiter in '"\r\n'):
        remedy = 'Give the recipe one character, such as ";" or "\\t"'
        raise InputError(file, f"{delimiter!r} cannot be a delimiter", remedy)
    text, code_page = text_of(file, content, encoding)
    return replace(_text_contents(file, text, delimiter), code_page=code_page)


def _workbook(
    file: str, names: list[str], read: Callable[[str, str], Grid], hidden: Container[str] = ()
) -> Contents:
    """`read` takes the sheet's place, for messages, and its name."""
    places = {name: f"{file}, sheet {name}" if len(names) > 1 else file for name in names}
    sheets = (
        Sheet(at, partial(read, at, name), name, name in hidden) for name, at in places.items()
    )
    return Contents(file, "workbook", tuple(sheets))


def _text_contents(file: str, text: str, delimiter: str | None) -> Contents:
    if is_tagged(text):
        if not has_tagged_table(text):
            raise _unknown_format(file)
        rows = tagged_sheets(file, text)
        return _workbook(file, list(rows), lambda at, name: grid_of(at, enumerate(rows[name], 1)))
    if is_json(text):
        root = parse_json(file, text)
        if cubes := json_stat_cubes(file, root):
            return Contents(file, "json-stat", cubes=tuple(cubes))
        grid = json_grid(file, root)
        return Contents(file, "json rows", (Sheet(file, lambda: grid),))
    if is_pc_axis(text):
        return Contents(file, "pc-axis", cubes=(read_pc_axis(file, text),))
    mark = delimiter or (" " if is_aligned(text) else find_delimiter(text))

    def read() -> Grid:
        if mark == " ":
            return grid_of(file, aligned_rows(file, text))
        return delimited_grid(file, text, mark)

    return Contents(file, "text", (Sheet(file, read),), delimiter=mark)


def _unknown_format(file: str, further_advice: str = "") -> NotDataError:
    return NotDataError(file, "is not a table in a known format", KNOWN_FORMATS + further_advice)
