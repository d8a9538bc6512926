"""Queries as the sheets of one xlsx workbook, written row by row in constant memory."""

import datetime
import decimal
import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from tempo_sql.database.connection import Connection
from tempo_sql.database.quoting import identifier
from tempo_sql.progress import Progress

ROWS_PER_SHEET = 1_048_575  # below the header
_LONGEST_NAME = 31
_LONGEST_TEXT = 32_767
_CUT = " [cut to fit a cell]"

Row = Sequence[Any]


def write_workbook(
    connection: Connection,
    queries: Mapping[str, str],
    file: Path,
    progress: Progress,
) -> None:
    """A query with more rows than a sheet holds goes on in `name (2)`, `name (3)` and so on."""
    book = _Book(file)
    for name, sql in queries.items():
        progress(f"Writing {name}")
        result = connection.execute(_in_utc(connection, sql))
        header = [column[0] for column in result.description]
        rows = itertools.chain.from_iterable(iter(lambda: connection.fetchmany(10_000), []))
        for part in _parts(rows):
            book.add_sheet(name, header, part)
    book.close()


def _in_utc(connection: Connection, sql: str) -> str:
    """A sheet knows no time zones."""
    rows = connection.sql(sql)
    columns = [
        f"make_timestamp(epoch_us({name})) as {name}"
        if kind.id == "timestamp with time zone"
        else name
        for name, kind in zip(map(identifier, rows.columns), rows.types, strict=True)
    ]
    return f"select {', '.join(columns)} from ({sql})"


def _parts(rows: Iterator[Row]) -> Iterator[Iterable[Row]]:
    yield itertools.islice(rows, ROWS_PER_SHEET)
    for first in rows:
        yield itertools.chain([first], itertools.islice(rows, ROWS_PER_SHEET - 1))


class _Book:
    def __init__(self, file: Path) -> None:
        options = {"constant_memory": True, "tmpdir": str(file.parent), "use_zip64": True}
        self._book = xlsxwriter.Workbook(file, options)
        self._bold = self._book.add_format({"bold": True})
        self._decimal_format = functools.cache(
            lambda places: self._book.add_format({"num_format": f"#,##{0:.{places}f}"})
        )
        self._date_formats = {
            datetime.date: self._book.add_format({"num_format": "yyyy-mm-dd"}),
            datetime.datetime: self._book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }

    def add_sheet(self, name: str, header: Sequence[str], rows: Iterable[Row]) -> None:
        sheet = self._book.add_worksheet(self._free_name(name))
        sheet.freeze_panes(1, 0)
        for x, title in enumerate(header):
            sheet.set_column(x, x, 19 if title.endswith("_at") else max(len(title) + 3, 12))
            sheet.write_string(0, x, title, self._bold)
        y = 0
        for y, row in enumerate(rows, start=1):
            for x, value in enumerate(row):
                if value is not None:
                    self._write(sheet, y, x, value)
        sheet.autofilter(0, 0, y, len(header) - 1)

    def close(self) -> None:
        try:
            self._book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError within

    def _write(self, sheet: Any, y: int, x: int, value: Any) -> None:
        kind = type(value)
        if kind in (float, int) and math.isfinite(value):
            sheet.write_number(y, x, value)
        elif kind is decimal.Decimal:
            sheet.write_number(y, x, value, self._decimal_format(-value.as_tuple().exponent))
        elif kind is bool:
            sheet.write_boolean(y, x, value)
        elif kind in self._date_formats:
            sheet.write_datetime(y, x, value, self._date_formats[kind])
        else:
            _write_text(sheet, y, x, str(value))

    def _free_name(self, name: str) -> str:
        suffixes = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
        names = (name[: _LONGEST_NAME - len(suffix)] + suffix for suffix in suffixes)
        taken = {name.lower() for name in self._book.sheetnames} | {"history"}  # Excel's own
        return next(free for free in names if free.lower() not in taken)


def _write_text(sheet: Any, y: int, x: int, text: str) -> None:
    """Typed as text, so that it is never a formula or a link."""
    if len(text) > _LONGEST_TEXT:
        text = text[: _LONGEST_TEXT - len(_CUT)] + _CUT
    if text.startswith("<r>") and text.endswith("</r>"):
        # xlsxwriter would take this for its own markup, and write it unescaped.
        sheet.write_rich_string(y, x, text[0], text[1], text[2:])
    else:
        sheet.write_string(y, x, text)
