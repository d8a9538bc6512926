"""Runs a user's query, on a DuckDB of its own or on PostgreSQL, so that it can only read."""

import contextlib
import os
import tempfile
from collections.abc import Iterable
from decimal import Decimal
from urllib.parse import quote

import duckdb
import pyarrow as pa

from tempo_sql.config.inputs import Input, Query
from tempo_sql.database.connection import open_database
from tempo_sql.database.messages import without_content
from tempo_sql.database.statements import only_reads
from tempo_sql.errors import InputError, RecordError, TempoError
from tempo_sql.files.locations import expanded
from tempo_sql.readers.plain.columns import MOST_ROWS, checked_names
from tempo_sql.sources.frames import table_as_file

_ROWS_AT_A_TIME = 100_000
_SILENCE_SECONDS = 3600  # a server says nothing while it groups a large register


def query_as_file(item: Input, query: Query) -> bytes:
    if query.login:
        rows = _on_postgres(item.shown, query.sql, query.login)
    else:
        rows = _on_duckdb(item.shown, query.sql, item.location)
    return table_as_file(item.shown, rows)


def _on_duckdb(name: str, sql: str, folder: str) -> pa.Table:
    with (
        tempfile.TemporaryDirectory() as spill,
        # Its relative paths mean the same to a nightly job as they did to whoever loaded it.
        contextlib.chdir(folder if os.path.isdir(folder) else spill),  # noqa: PTH112
        open_database(memory_limit="400MB", temp_directory=spill) as connection,
    ):
        try:
            if not only_reads(connection, sql):
                raise InputError(name, "is not one SELECT", "Write one query, which only reads")
            rows = connection.sql(sql).to_arrow_reader(_ROWS_AT_A_TIME)
            checked_names(name, rows.schema.names)
            return _gathered(name, (pa.Table.from_batches([batch]) for batch in rows))
        except (duckdb.Error, pa.ArrowException, OSError) as error:
            remedy = f"Correct it; its relative paths start from {folder}"
            raise RecordError(name, f"failed ({without_content(error, sql)})", remedy) from None


def _on_postgres(name: str, sql: str, url: str) -> pa.Table:
    try:
        import psycopg

        from tempo_sql.database.postgres import Address, without_content
    except ImportError:
        raise TempoError("--from needs psycopg. Run: pip install 'psycopg[binary]'") from None

    address = Address(expanded(url, escape=lambda value: quote(value, safe="")))
    with contextlib.closing(address.connect(_SILENCE_SECONDS)) as session:
        try:
            session.execute("begin read only")
            # A cursor on the server takes nothing but one query.
            with session.cursor("plain_table") as cursor:
                cursor.execute(sql.rstrip("; \n").encode())
                names = checked_names(name, [column.name for column in cursor.description or ()])
                batches = iter(lambda: cursor.fetchmany(_ROWS_AT_A_TIME), [])
                return _gathered(name, (_from_rows(name, names, rows) for rows in batches))
        except psycopg.Error as error:
            remedy = "Correct it; it must be one SELECT, which only reads"
            if isinstance(error, psycopg.OperationalError):
                remedy = "Try again when the server is well and the table is free"
            raise RecordError(name, f"failed ({without_content(error)})", remedy) from None


def _from_rows(name: str, names: list[str], rows: list[tuple[object, ...]]) -> pa.Table:
    columns = {}
    for column, values in zip(names, zip(*rows, strict=True), strict=True):
        try:
            columns[column] = pa.array([float(v) if isinstance(v, Decimal) else v for v in values])
        except pa.ArrowException:
            cause = f"its column {column} holds neither numbers nor text"
            raise InputError(name, cause, "Cast it in the query") from None
    return pa.table(columns)


def _gathered(name: str, parts: Iterable[pa.Table]) -> pa.Table:
    gathered, count = [], 0
    for part in parts:
        gathered.append(part)
        if (count := count + len(part)) > MOST_ROWS:
            cause = f"returns over {MOST_ROWS:,} rows"
            raise InputError(name, cause, "Group the records by population, year and age")
    if not count:
        raise RecordError(name, "returns no rows", "Check its tables and conditions")
    return pa.concat_tables(gathered, promote_options="permissive")
