"""Queries as the sheets of one xlsx workbook.

xlsxwriter makes the workbook with its headers and formats. The rows are spelt out in SQL and
streamed into it, in constant memory and many times faster than cell by cell.
"""

import functools
import io
import itertools
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter
from duckdb.sqltypes import DuckDBPyType
from xlsxwriter.utility import xl_col_to_name, xl_range

from tempo_sql.database.connection import Connection, first_row, scalar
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
# XML cannot hold these, so a workbook spells them as _x0001_.
_CONTROLS = r"\x00-\x08\x0b-\x1f\x{FFFE}\x{FFFF}"


class _Table(NamedTuple):
    sql: str
    kinds: list[DuckDBPyType]
    formats: list[Any]  # by column; they are numbered only once the book is closed
    sheets: dict[str, str]  # each one's file in the workbook, and its range of cells


def write_workbook(
    connection: Connection,
    queries: Mapping[str, str],
    file: Path,
    progress: Progress,
) -> list[str]:
    """Writes the workbook, and returns notes on the texts that take several cells.

    A query with more rows than a sheet holds goes on in sheets `name (2)`, `name (3)` and so on.
    """
    book, tables, notes = _EmptyBook(), {}, []
    for name, sql in queries.items():
        fitting, long_columns = _fitted_to_cells(connection, sql)
        notes += [
            f"Warning: {name}.{column} has text beyond the {_LONGEST_TEXT:,} characters of a cell. "
            f"It goes on in the column '{column} (2)'."
            for column in long_columns
        ]
        tables[name] = book.add_table(connection, name, fitting)
    # The usual level of compression would double the time, for a file a fifth smaller.
    with (
        book.closed() as empty,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as archive,
    ):
        for part in empty.namelist():
            if not part.startswith("xl/worksheets/"):
                archive.writestr(part, empty.read(part))
        draft = file.with_suffix(".xml")
        for name, table in tables.items():
            progress(f"Writing {name}")
            rows = _streamed(connection, _rows_as_xml(table))
            for part, cells in table.sheets.items():
                own_rows = itertools.islice(rows, ROWS_PER_SHEET)
                _write_sheet(draft, empty.read(part).decode(), cells, own_rows)
                archive.write(draft, part)
        draft.unlink()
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


class _EmptyBook:
    """The workbook, with only a header on each sheet."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._bold = self._book.add_format({"bold": True})
        self._format = functools.cache(lambda code: self._book.add_format({"num_format": code}))

    def add_table(self, connection: Connection, name: str, sql: str) -> _Table:
        rows, count = connection.sql(sql), scalar(connection, f"select count(*) from ({sql})")
        formats = [self._format(_number_format(kind)) for kind in rows.types]
        sheets = {}
        for first in range(0, count or 1, ROWS_PER_SHEET):
            sheet = self._book.add_worksheet(self._free_name(name))
            sheet.freeze_panes(1, 0)
            for x, title in enumerate(rows.columns):
                width = 19 if title.endswith("_at") else max(len(title) + 3, 12)
                sheet.set_column(x, x, width, formats[x])
                sheet.write_string(0, x, title, self._bold)
            corners = (0, 0, min(count - first, ROWS_PER_SHEET), len(rows.columns) - 1)
            sheet.autofilter(*corners)
            sheets[f"xl/worksheets/sheet{sheet.index + 1}.xml"] = xl_range(*corners)
        return _Table(sql, rows.types, formats, sheets)

    def closed(self) -> zipfile.ZipFile:
        self._book.close()
        return zipfile.ZipFile(self._file)

    def _free_name(self, name: str) -> str:
        suffixes = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
        names = (name[: _LONGEST_NAME - len(suffix)] + suffix for suffix in suffixes)
        taken = {name.lower() for name in self._book.sheetnames} | {"history"}  # Excel's own
        return next(free for free in names if free.lower() not in taken)


def _number_format(kind: DuckDBPyType) -> str:
    if kind.id == "decimal":
        return f"#,##{0:.{dict(kind.children)['scale']}f}"
    if kind.id.startswith("timestamp"):
        return "yyyy-mm-dd hh:mm:ss"
    return "yyyy-mm-dd" if kind.id == "date" else "General"


def _rows_as_xml(table: _Table) -> str:
    """Returns a query for each row's element. A NULL has no cell."""
    names, cells = [], []
    for x, (kind, style) in enumerate(zip(table.kinds, table.formats, strict=True)):
        names.append(value := f"value_{x}")
        cell = f"""concat('<c r="{xl_col_to_name(x)}', y, {_cell(value, kind, style.xf_index)}, '</c>')"""
        cells.append(f"if({value} is null, '', {cell})")
    return f"""select concat('<row r="', y, '">', {", ".join(cells)}, '</row>')
        from (
            select *, ((row_number() over () - 1) % {ROWS_PER_SHEET} + 2)::varchar as y
            from ({table.sql}) as cells ({", ".join(names)})
        )"""


def _cell(value: str, kind: DuckDBPyType, style: int) -> str:
    """Returns SQL for a cell's type and content. Text is typed so, and is never a formula."""
    text = f"""concat('" t="inlineStr"><is><t xml:space="preserve">', {_escaped(value)}, '</t></is>')"""
    styled = f' s="{style}"' if style else ""

    def number(figure: str, attribute: str = styled) -> str:
        return f"""concat('"{attribute}><v>', {figure}, '</v>')"""

    if kind.id == "boolean":
        return number(f"{value}::integer", ' t="b"')
    if kind.id == "decimal" or kind.id.endswith(("int", "integer")):
        return number(value)
    if kind.id in ("float", "double"):
        return f"if(isfinite({value}), {number(f'{value}::double')}, {text})"
    if kind.id.startswith(("date", "timestamp")):
        # Excel counts days from 1900, which it takes for a leap year.
        days = f"epoch({value}) / 86400 + if({value} < date '1900-03-01', 25568, 25569)"
        return f"if(isfinite({value}), {number(days)}, {text})"
    return text


def _escaped(value: str) -> str:
    text = f"{value}::varchar"
    spelt = rf"regexp_replace({text}, '_x[[:xdigit:]]{{4}}_', '_x005F\0', 'g')"
    return f"""if(
        regexp_matches({text}, '[&<>{_CONTROLS}]|_x'),
        array_to_string([
            case
                when letter in ('&', '<', '>') then printf('&#%d;', unicode(letter))
                when regexp_matches(letter, '[{_CONTROLS}]') then printf('_x%04X_', unicode(letter))
                else letter
            end
            for letter in string_split({spelt}, '')
        ], ''),
        {text}
    )"""


def _streamed(connection: Connection, sql: str) -> Iterator[str]:
    for batch in connection.sql(sql).to_arrow_reader(10_000):
        yield from batch.column(0).to_pylist()


def _write_sheet(file: Path, empty: str, cells: str, rows: Iterable[str]) -> None:
    sized = re.sub('<dimension ref="[^"]*"', f'<dimension ref="{cells}"', empty, count=1)
    head, end, tail = sized.partition("</sheetData>")
    with file.open("w", encoding="utf-8", newline="") as stream:
        stream.writelines(itertools.chain([head], rows, [end, tail]))
