"""Makes the table of one of a user's models, with its key checked and its comments."""

import re
import shutil
import tempfile
import threading
from pathlib import Path

import duckdb
from duckdb.sqltypes import DuckDBPyType
from msgspec.structs import replace

from tempo_sql.database.connection import CATALOG, Connection, column, first_row, scalar
from tempo_sql.database.messages import explained, line_of, without_content
from tempo_sql.database.quoting import identifier
from tempo_sql.database.statements import as_subquery
from tempo_sql.errors import InputError
from tempo_sql.models.model import Model
from tempo_sql.regexes import regex

_TRIAL = "own_model_on_trial"
_TEMPORARY_BYTES = """select sum(memory_usage_bytes + temporary_storage_bytes) from duckdb_memory()
    where tag in ('IN_MEMORY_TABLE', 'OVERFLOW_STRINGS')"""
_MOST_SPILT_BYTES = 2_000_000_000
_TOO_LARGE = ("needs more memory or disk than there is", "Check its joins, or make room")
# Columns of the same name in the tables read, if they agree on what it means.
_INHERITED = f"""
select lower(column_name), min(comment)
from duckdb_columns()
where database_name = '{CATALOG}' and schema_name = 'main'
    and list_contains(?, 'main.' || lower(table_name))
group by all
having count(distinct coalesce(comment, '')) = 1
"""
# PostgreSQL cuts longer names short, and keeps these for itself.
_UNPUBLISHABLE = regex(rb".{64,}|cmax|cmin|ctid|tableoid|xmax|xmin", re.DOTALL)
_IN_DUCKDB_1_0 = regex(
    r"u?(tiny|small|big|huge)int|u?integer|float|double|decimal|boolean|varchar|blob|bit|uuid|enum|null"
    r"|date|interval|time(stamp)?( with time zone)?|timestamp_[mn]?s"
)


def make_table(connection: Connection, model: Model) -> list[str]:
    """Replaces the table, or leaves it as it was. Returns its key, as its columns are spelt.

    The rows go to a temporary table first, since the draft's file would not shrink again.
    """
    file, table = model.file, f"main.{identifier(model.table)}"
    timer = threading.Timer(model.timeout_seconds, connection.interrupt)
    connection.begin()
    try:
        before = scalar(connection, _TEMPORARY_BYTES)
        timer.start()
        connection.execute(f"create temp table {_TRIAL} as from {as_subquery(model.sql)}")
        timer.cancel()
        columns = column(connection, f"describe {_TRIAL}")
        _check_columns(file, columns, connection.table(_TRIAL).types)
        key = _checked_key(connection, file, _TRIAL, columns, model.key)
        if not _has_room(connection, scalar(connection, _TEMPORARY_BYTES) - before):
            raise InputError(file, *_TOO_LARGE)
        connection.execute(f"create or replace table {table} as from {_TRIAL}; drop table {_TRIAL}")
        _comment(connection, columns, model)
    except (duckdb.Error, InputError) as error:
        connection.rollback()
        raise (
            error if isinstance(error, InputError) else _refusal(connection, model, error)
        ) from None
    finally:
        timer.cancel()
    connection.commit()
    return key


def confine(connection: Connection) -> None:
    """Shuts the database off from other files for good, and from most of the free disk."""
    free = shutil.disk_usage(_file_of(connection).parent).free
    spilt = scalar(connection, "select coalesce(sum(size), 0) from duckdb_temporary_files()")
    limit = spilt + min(free // 4, _MOST_SPILT_BYTES)
    connection.execute(f"set max_temp_directory_size = '{limit} bytes'")
    connection.execute("set enable_external_access = false")


def _file_of(connection: Connection) -> Path:
    query = "select path from duckdb_databases() where database_name = ?"
    return Path(scalar(connection, query, [CATALOG]))


def _has_room(connection: Connection, size: int) -> bool:
    """Whether the draft may grow by so many bytes, and still leave half the free disk."""
    draft = _file_of(connection)
    try:
        with tempfile.TemporaryFile(dir=draft.parent) as probe:  # a file's size may be limited too
            probe.truncate(draft.stat().st_size + size)
    except OSError:
        return False
    return size < shutil.disk_usage(draft.parent).free / 2


def _refusal(connection: Connection, model: Model, error: duckdb.Error) -> InputError:
    file = model.file
    if isinstance(error, duckdb.InterruptException):
        cause = f"was stopped after {model.timeout_seconds} s"
        return InputError(file, cause, "To allow longer, begin it with -- timeout: SECONDS")
    if isinstance(error, duckdb.OutOfMemoryException | duckdb.IOException):
        return InputError(file, *_TOO_LARGE)
    if isinstance(error, duckdb.PermissionException):
        return InputError(file, "reads a file", "Put a lookup in a model of its own, as VALUES")
    cause = explained(connection, str(error)) or without_content(error, model.sql)
    cause, _, remedy = cause.replace("\n", " ").rstrip(".").partition(". ")
    return InputError(file, cause, remedy or "Mend the query", line=line_of(error))


def _check_columns(file: str, columns: list[str], types: list[DuckDBPyType]) -> None:
    for name, kind in zip(columns, types, strict=True):
        if _UNPUBLISHABLE.fullmatch(name.encode()):
            raise InputError(file, f"PostgreSQL would refuse a column {name}", "Rename it with AS")
        if _is_too_new(kind):
            cause = f"the type of {name}, {kind}, would shut older BI drivers out of the warehouse"
            raise InputError(file, cause, "Cast it to varchar")


def _is_too_new(kind: object) -> bool:
    if not isinstance(kind, DuckDBPyType):  # the size of an array
        return False
    if kind.id in ("array", "list", "map", "struct", "union"):
        return any(_is_too_new(child) for _, child in kind.children)
    return not _IN_DUCKDB_1_0.fullmatch(kind.id)


def _checked_key(
    connection: Connection, file: str, table: str, columns: list[str], declared: list[str]
) -> list[str]:
    spellings = {name.lower(): name for name in columns}
    if unknown := [name for name in declared if name.lower() not in spellings]:
        raise InputError(file, f"its key names '{unknown[0]}', which is no column", "Mend the key")
    key = list(dict.fromkeys(spellings[name.lower()] for name in declared))
    if key:
        values = ", ".join(f"{identifier(name)}::varchar" for name in key)
        names = ", ".join(map(identifier, key))
        repeated = f"select {values} from {table} group by {names} having count(*) > 1 order by all"
        if row := first_row(connection, f"{repeated} limit 1"):
            shown = ", ".join(f"{name} = {value}" for name, value in zip(key, row, strict=True))
            raise InputError(file, f"has several rows for {shown}", "Check its joins, or its key")
    return key


def _comment(connection: Connection, columns: list[str], model: Model) -> None:
    """A column that is passed on unchanged keeps its comment."""
    inherited = connection.execute(_INHERITED, [model.inputs]).fetchall()
    comments = {name: text for name, text in inherited if name not in model.computed}
    comments |= {name: text for name, text in model.columns.items() if text}
    commented = replace(model, columns={name: comments.get(name.lower(), "") for name in columns})
    connection.execute(";".join(commented.comment_statements()))
