"""A connection for the readers' own queries, which never touch the warehouse, and Arrow tables for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Template

import numpy as np
import pyarrow as pa

from tempo_sql.database.connection import ROWS_PER_GROUP, Connection, open_database
from tempo_sql.solvers import ages

# DuckDB leaves slack in each Arrow batch, so large ones waste memory. Whole row groups are stored as they
# come, and others are compressed again to be merged.
ROWS_AT_A_TIME = 2 * ROWS_PER_GROUP
_FEW_ROWS = 3_000  # on fewer, threads and a better plan cost more than they save
_MANY_ROWS = 200_000  # more might not fit in a host's memory
_host: ContextVar[Connection] = ContextVar("host")


def scratch_connection(rows: int | None = None) -> Connection:
    """Return a new connection. What is registered or temporary on it is its own, and ends with it.

    `rows` is the size of what it will query, if that is known.
    """
    if rows is None:
        return _database().cursor()
    host = _host.get(None) if rows < _MANY_ROWS else None
    connection = (host or _database()).cursor()
    return connection.execute("pragma disable_optimizer" if rows < _FEW_ROWS else "reset threads")


@contextmanager
def hosted_by(connection: Connection) -> Iterator[None]:
    """Let all but large inputs be read in a DuckDB that is open already, since opening one is slow."""
    token = _host.set(connection)
    try:
        yield
    finally:
        _host.reset(token)


def with_ids(table: pa.Table) -> pa.Table:
    """Return the table with a column such as `measure_id` beside each dictionary, of its indices.

    DuckDB groups by several numbers three times as fast as by their texts.
    """
    table = table.unify_dictionaries()
    for name, kind in zip(table.column_names, table.schema.types, strict=True):
        if pa.types.is_dictionary(kind):
            ids = pa.chunked_array([it.indices for it in table[name].chunks], kind.index_type)
            table = table.append_column(f"{name}_id", ids)
    return table


def as_array(column: pa.ChunkedArray) -> pa.Array:
    """Return a column in one piece. `combine_chunks` would copy one that is so already."""
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def has_repeats(hashes: pa.Table) -> bool:
    """Return whether its one column holds a value twice. Sorting is quicker than grouping by a key."""
    ordered = np.concatenate([np.empty(0, np.uint64), *hashes[0].chunks])
    ordered.sort()
    return bool((ordered[1:] == ordered[:-1]).any())


@cache
def sql_of(name: str) -> str:
    """Return the query in a file under `readers/`, with the shared limits on ages written into it."""
    text = (Path(__file__).parent / f"{name}.sql").read_text(encoding="utf-8")
    return Template(text).substitute(vars(ages))


@cache
def _database() -> Connection:
    """Return the database, on one thread until there is much to read."""
    return open_database(threads="1")
