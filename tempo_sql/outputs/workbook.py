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

from tempo_sql.database.connection import Connection, first_row
from tempo_sql.database.quoting import identifier
from tempo_sql.progress import Progress

ROWS_PER_SHEET = 1_048_575  # below the header
_LONGEST_NAME = 31
_LONGEST_TEXT = 32_767
_AS_TEXT = ("varchar", "blob", "array", "list", "map", "struct")
# Excel counts a letter beyond the basic plane, such as an emoji, as two.
_LONGEST = f"""
select max(length(text)), bool_or(regexp_matches(text, '[^\\x00-\\x{{{{FFFF}}}}]'))
from (select {{name}}::varchar as text from ({{sql}})) where strlen(text) > {_LONGEST_TEXT}
"""

Row = Sequence[Any]


def write_workbook(
    connection: Connection,
    queries: Mapping[str, str],
    file: Path,
    progress: Progress,
) -> list[str]:
    """Writes the workbook, and returns notes on the texts that take several cells.

    A query with more rows than a sheet holds goes on in sheets `name (2)`, `name (3)` and so on.
    """
    book, notes = _Book(file), []
    for name, sql in queries.items():
        progress(f"Writing {name}")
        fitting, long_columns = _fitted_to_cells(connection, sql)
        notes += [
            f"Warning: {name}.{column} has text beyond the {_LONGEST_TEXT:,} characters of a cell. "
            f"It goes on in the column '{column} (2)'."
            for column in long_columns
        ]
        result = connection.execute(fitting)
        header = [column[0] for column in result.description]
        rows = itertools.chain.from_iterable(iter(lambda: connection.fetchmany(10_000), []))
        for part in _parts(rows):
            book.add_sheet(name, header, part)
    book.close()
    return notes


def _fitted_to_cells(connection: Connection, sql: str) -> tuple[str, list[str]]:
    """Returns the query with times in UTC and long texts in pieces, and the columns so split."""
    rows, columns, long_columns = connection.sql(sql), [], []
    for column, kind in zip(rows.columns, rows.types, strict=True):
        name = identifier(column)
        length, has_pairs = (None, None)
        if kind.id in _AS_TEXT:
            length, has_pairs = first_row(connection, _LONGEST.format(name=name, sql=sql))
        size = _LONGEST_TEXT // 2 if has_pairs else _LONGEST_TEXT
        if length and length > size:
            long_columns.append(column)
            for piece, start in enumerate(range(1, length + 1, size), start=1):
                title = identifier(f"{column} ({piece})") if piece > 1 else name
                columns.append(f"nullif(substr(t.{name}::varchar, {start}, {size}), '') as {title}")
        elif kind.id == "timestamp with time zone":
            columns.append(f"make_timestamp(epoch_us({name})) as {name}")
        else:
            columns.append(f"{name}::varchar as {name}" if kind.id in _AS_TEXT else name)
    return f"select {', '.join(columns)} from ({sql}) as t", long_columns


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
    if text.startswith("<r>") and text.endswith("</r>"):
        # xlsxwriter would take this for its own markup, and write it unescaped.
        sheet.write_rich_string(y, x, text[0], text[1], text[2:])
    else:
        sheet.write_string(y, x, text)
