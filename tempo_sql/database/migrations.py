"""Brings the stored tables up to date, one numbered file at a time."""

from pathlib import Path

from tempo_sql.database import resources
from tempo_sql.database.connection import Connection, scalar
from tempo_sql.version import VERSION

_LEDGER = """
create schema if not exists store;
create table if not exists store.migrations (
    number integer not null, name varchar not null, version varchar not null
);
"""


def migration_files() -> list[Path]:
    return sorted(resources.MIGRATIONS.glob("[0-9]*.sql"))


def level(connection: Connection) -> int:
    return int(scalar(connection, "select coalesce(max(number), 0) from store.migrations"))


def is_earlier(connection: Connection) -> bool:
    return level(connection) < len(migration_files())


def migrate(connection: Connection, up_to: int | None = None) -> int:
    """Return the format that it had."""
    connection.execute(_LEDGER)
    applied = level(connection)
    for number, file in enumerate(migration_files()[applied:up_to], start=applied + 1):
        connection.begin()
        connection.execute(file.read_text("utf-8"))
        connection.execute(
            "insert into store.migrations values (?, ?, ?)", [number, file.stem, VERSION]
        )
        connection.commit()
    return applied
