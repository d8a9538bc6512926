"""Spreadsheets: xlsx, xlsb, xls and ods."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, time

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.grid import Cell, Grid, check_size, grid_of
from tempo_sql.readers.formats.marks import plain_cell
from tempo_sql.readers.formats.markup import marked_package, marked_xls_cells

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,9})"[^>]{0,200}(?<!/)>')


def is_workbook(content: bytes) -> bool:
    """True of any zip file too: archives are unpacked before a format is looked for."""
    return content.startswith(_SIGNATURES)


def sheet_named(file: str, names: list[str], wanted: str) -> str:
    """The sheet that `--sheet` names, in any letter case."""
    for name in sorted(names, key=lambda name: name != wanted):
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    remedy = f"Give --sheet one of: {', '.join(names)}" if names else "Leave --sheet out"
    raise InputError(file, f"has no sheet {wanted!r}", remedy)


class Workbook:
    def __init__(self, file: str, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._file, self._content = file, content
        with self._reading():
            if content.startswith(b"PK"):
                _check_extent(file, content)
                content = marked_package(content)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheet_names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def find_sheet(self, wanted: str) -> str:
        return sheet_named(self._file, self.sheet_names, wanted)

    def grid(self, file: str, sheet: str) -> Grid:
        """With its marks still in the cells."""
        return grid_of(file, self._marked_rows(sheet))

    def rows(self, sheet: str) -> Iterator[tuple[int, list[Cell]]]:
        """Yield each row with its number. Numbers stay numbers; dates become ISO text."""
        for number, row in self._marked_rows(sheet):
            yield number, list(map(plain_cell, row))

    def _marked_rows(self, sheet: str) -> Iterator[tuple[int, list[Cell]]]:
        with self._reading():
            found = self._book.get_sheet_by_name(sheet, load_merged_cells=False)
            rows = found.to_python(skip_empty_area=False)
        if not self._content.startswith(b"PK"):
            with suppress(Exception):  # xlrd is the stricter of the two about damaged formatting
                for row, column, text in marked_xls_cells(self._content, sheet):
                    rows[row][column] = text
        for number, cells in enumerate(rows, start=1):
            yield number, [_cell(value) for value in cells]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in the library's Rust code is no Exception
            cause = f"cannot be opened as a workbook ({error})"
            remedy = "Download it again, or save it as xlsx or CSV without a password"
            raise InputError(self._file, cause, remedy) from None


def _cell(value: object) -> Cell:
    if type(value) in (int, float):
        return float(value)  # type: ignore[arg-type]
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value)


def _check_extent(file: str, content: bytes) -> None:
    """The library sets aside a sheet's whole rectangle, so one far-off cell could fill memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                rows, letters = 0, {b"A"}
                for cell in _FILLED_CELL.finditer(archive.read(name)):
                    letters.add(cell[1])
                    rows = max(rows, int(cell[2]))
                columns = max(map(_column_number, letters))
                check_size(file, cells=rows * columns, rows=rows, columns=columns)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
