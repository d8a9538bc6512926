"""Opening DuckDB the same way everywhere, and fetching from it."""

from pathlib import Path
from typing import Any

import duckdb

from tempo_sql.database.quoting import literal

Connection = duckdb.DuckDBPyConnection

# The name under which the warehouse's file is attached, as any client would name it.
CATALOG = "tempo"
# The tables of its schema main, and the views that stand among them.
PUBLIC_TABLES = f"""select table_oid, table_name, comment from (
    select database_name, schema_name, table_oid, table_name, comment from duckdb_tables()
    union all
    select database_name, schema_name, view_oid, view_name, comment from duckdb_views() where not internal
) where database_name = '{CATALOG}' and schema_name = 'main'"""
# A quarter of DuckDB's default. It works on a group with one thread, and most tables here are small.
ROWS_PER_GROUP = 30_720


def open_database(file: Path | None = None, **settings: str) -> Connection:
    """A database that never reaches for an extension it does not have."""
    # Each database would start four threads a core to wait on I/O, and each reserves address space.
    connection = duckdb.connect(
        file or ":memory:", config={"autoinstall_known_extensions": "false", "async_threads": 1}
    )
    connection.execute("set enable_progress_bar = false")
    for name, value in settings.items():
        connection.execute(f"set global {name} = {literal(value)}")
    return connection


def first_row(connection: Connection, sql: str, parameters: object = None) -> Any:
    """Fetches to the end, since a result left open holds up the connection."""
    return next(iter(connection.execute(sql, parameters).fetchall()), None)


def scalar(connection: Connection, sql: str, parameters: object = None) -> Any:
    row = first_row(connection, sql, parameters)
    return None if row is None else row[0]


def column(connection: Connection, sql: str, parameters: object = None) -> list[Any]:
    return [row[0] for row in connection.execute(sql, parameters).fetchall()]


def arrow_table(connection: Connection, sql: str) -> Any:
    return connection.sql(sql).to_arrow_table()


def has_table(connection: Connection, name: str) -> bool:
    try:
        connection.execute(f"select 1 from {name} limit 0").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        return False
    return True
