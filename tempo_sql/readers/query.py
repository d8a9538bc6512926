"""Reads a document by the user's own query over its `cells` or `records`."""

import dataclasses
from collections.abc import Callable, Sequence

import duckdb
import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType
from msgspec.structs import replace

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.database.connection import Connection, open_database
from tempo_sql.database.messages import without_content
from tempo_sql.database.statements import only_reads
from tempo_sql.errors import RecordError, reading_records
from tempo_sql.readers.documents import Document
from tempo_sql.readers.dropped_ages import find_dropped_age
from tempo_sql.readers.facts import Reading, Remark
from tempo_sql.readers.formats.contents import Contents, contents_of
from tempo_sql.readers.formats.encodings import code_page_note
from tempo_sql.readers.formats.relations import cells_of, decimal_mark_in, register_contents
from tempo_sql.readers.plain.columns import MOST_ROWS
from tempo_sql.readers.plain.reading import read_plain
from tempo_sql.readers.tables.labels import bounds_of, parse_periods
from tempo_sql.readers.tables.labels.ages import age_spans
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.labels.orders import order_bounds, order_spans, reads_as_order
from tempo_sql.readers.tables.labels.years import is_part_of_year
from tempo_sql.readers.tables.spans import Bounds, Span


def read_by_query(document: Document, sql: str, options: ReadOptions) -> Reading:
    """Return the facts of the plain table that the query makes of the document."""
    with reading_records():
        contents = contents_of(document.name, document.content, encoding=options.encoding)
        if options.sheet:
            sheet = replace(contents.sheet(options.sheet), is_hidden=False)
            contents = replace(contents, sheets=(sheet,))
        table = queried(contents, sql, options.decimal)
        if "cells" in sql.lower() and (
            dropped := find_dropped_age(table, lambda: cells_of(contents))
        ):
            remedy = "Select them too; to leave an age out on purpose, give it a row with NULL"
            raise RecordError(document.name, dropped.cause, remedy, line=dropped.line)
        rest = dataclasses.replace(options, sql=None, decimal=None, encoding=None, sheet=None)
        released_on = next((cube.updated_on for cube in contents.cubes), None)
        reading = read_plain(
            document.name, table, rest, stored_digests=document.stored_digests, salt=released_on
        )
    read = (sheet for sheet in contents.sheets if "grid" in vars(sheet))
    return replace(
        reading,
        description=f"by a query, {reading.description}{code_page_note(contents.code_page)}",
        released_on=released_on,
        remarks=(*(Remark(it) for sheet in read for it in sheet.grid.remarks), *reading.remarks),
    )


def queried(contents: Contents, sql: str, decimal: str | None = None) -> pa.Table:
    """Return the query's rows. It sees nothing but the contents."""
    file = contents.file
    with open_database(enable_external_access="false") as connection:
        try:
            if not only_reads(connection, sql):
                raise RecordError(file, "--sql is not one SELECT", "Write one that only reads")
            _prepare(connection, contents, sql, decimal)
            table = connection.sql(sql).limit(MOST_ROWS + 1).to_arrow_table()
        except (duckdb.Error, pa.ArrowException) as error:
            cause = f"its query failed ({without_content(error, sql)})"
            remedy = "Correct it; it reads cells(sheet, line, col, text, number), or records"
            raise RecordError(file, cause, remedy) from None
    if not 0 < len(table) <= MOST_ROWS:
        cause = f"its query returns {f'over {MOST_ROWS:,}' if len(table) else 'no'} rows"
        raise RecordError(file, cause, "Check its conditions, and group any records by age")
    return table


def age_label(label: str) -> str | None:
    if left_over(label) and any(map(str.isdigit, label)):
        return None
    return _written(bounds_of(label) or age_spans([label])[0])


def year_label(label: str) -> int | None:
    period = None if left_over(label) or is_part_of_year(label) else parse_periods([label])[0]
    return period.year if period and period.span == 1 else None


def order_label(label: str) -> str | None:
    """Orders count from 1, so a label of no children is none."""
    span = order_bounds(label) or order_spans([label])[0]
    is_understood = reads_as_order(label) or not left_over(label)
    if isinstance(span, Bounds) and not (span.low and is_understood):
        return None
    return "all" if span == "total" else _written(span)


def _written(span: Span | None) -> str | None:
    """A label is read by itself, so "over 49" starts at 50."""
    if isinstance(span, Bounds) and span.is_strict and span.low is not None:
        span = Bounds(span.low + 1, span.high)
    return span and str(span)


def _prepare(connection: Connection, contents: Contents, sql: str, decimal: str | None) -> None:
    """Make the functions and relations that the query may use."""
    for function, kind in (
        (age_label, "varchar"),
        (year_label, "integer"),
        (order_label, "varchar"),
    ):
        name = function.__name__
        connection.create_function(
            f"_{name}", _by_distinct_label(function), ["varchar"], kind,
            type=PythonUDFType.ARROW, null_handling=FunctionNullHandling.SPECIAL,
        )  # fmt: skip
        connection.execute(f"create macro {name}(label) as _{name}(label::varchar)")
    mark = None if contents.read_table else decimal_mark_in(contents, decimal)
    register_contents(connection, contents, sql, mark)


def _by_distinct_label(function: Callable[[str], object]) -> Callable[[pa.ChunkedArray], pa.Array]:
    def apply(labels: pa.ChunkedArray) -> pa.Array:
        encoded = labels.combine_chunks().dictionary_encode()
        texts: Sequence[str] = encoded.dictionary.to_pylist()
        return pa.array([function(text) if text.strip() else None for text in texts]).take(
            encoded.indices
        )

    return apply
