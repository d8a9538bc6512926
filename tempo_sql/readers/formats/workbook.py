"""Spreadsheets: xlsx, xlsb, xls and ods."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, time

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.grid import Cell, Grid, check_size, grid_of
from tempo_sql.readers.formats.markup import marked_package, marked_xls_cells
from tempo_sql.regexes import regex

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FILLED_CELL = regex(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,9})"[^>]{0,200}(?<!/)>')


def is_workbook(content: bytes) -> bool:
    """True of any zip file too: archives are unpacked before a format is looked for."""
    return content.startswith(_SIGNATURES)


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

    def grid(self, file: str, sheet: str) -> Grid:
        """Return the cells with their marks still in them. Numbers stay numbers; dates become ISO text."""
        return grid_of(file, self._marked_rows(sheet))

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
                rows, letters = 0, {"A"}
                for cell in _FILLED_CELL.finditer(archive.read(name)):
                    letters.add(cell[1].decode())
                    rows = max(rows, int(cell[2]))
                columns = max(map(column_number, letters))
                check_size(file, cells=rows * columns, rows=rows, columns=columns)


def column_number(letters: str) -> int:
    """Return the number of a column such as "AB", counted from 1."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))
