"""`query` and `connect`: reading the warehouse, with the UDFs at hand."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import nullcontext

import duckdb
import pyarrow as pa

from tempo_sql import udfs
from tempo_sql.config.tempo_toml import read_config
from tempo_sql.database.connection import Connection
from tempo_sql.database.messages import explained
from tempo_sql.database.statements import only_reads
from tempo_sql.errors import TempoError
from tempo_sql.store.definitions import empty_in_memory
from tempo_sql.store.warehouse import Folder, Warehouse


def connect(warehouse: Folder | Connection = None) -> Connection:
    """A read-only DuckDB connection with the UDFs. Connect again to see a later refresh.

    Where there is no warehouse, it warns, creates nothing, and gives an empty one in memory.
    """
    if isinstance(warehouse, Connection):
        return warehouse.cursor()
    place = Warehouse.at(warehouse)
    if place.database.exists():
        return for_clients(place.read())
    warnings.warn(
        f"There is no warehouse in {place.folder}, so every table is empty. Name another "
        "--warehouse, or run `tempo-sql load PATH`.",
        stacklevel=2,
    )
    return for_clients(empty_in_memory(read_config(place.config).settings))


def for_clients(connection: Connection) -> Connection:
    """Add the UDFs, and let cursors see the tables, as pandas and Polars need."""
    # A cursor starts in the oldest database, whatever its connection uses.
    connection.execute("detach memory; attach ':memory:' as memory")
    udfs.register(connection)
    return connection


def query(
    sql: str,
    parameters: Sequence[object] | Mapping[str, object] | None = None,
    *,
    warehouse: Folder | Connection = None,
) -> pa.Table:
    """Run a SELECT or a PIVOT and return its rows.

    `parameters` is a list for each `?` in the query, or a mapping for each `$name`.
    """
    if isinstance(parameters, str) or not isinstance(parameters, Sequence | Mapping | None):
        raise TempoError("parameters must be a list or a mapping. Name a folder as warehouse=.")
    # A cursor would not see the frames that the caller has registered.
    opened = nullcontext(warehouse) if isinstance(warehouse, Connection) else connect(warehouse)
    with opened as connection:
        try:
            if not only_reads(connection, sql, may_explain=True):
                raise TempoError(
                    "query is read-only, and runs one SELECT at a time. To change the warehouse, "
                    "use load, refresh or remove; to save rows, use --format csv or export."
                )
            values = dict(parameters) if isinstance(parameters, Mapping) else parameters
            return connection.sql(sql, params=values or None).to_arrow_table()
        except duckdb.Error as error:
            raise TempoError(explained(connection, str(error)) or str(error)) from None
