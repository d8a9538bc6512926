"""Opens the results of a warehouse's folder or of `compute`, for the commands that read either."""

import contextlib
import tempfile
from collections.abc import Iterator

from tempo_sql.commands.upgrade import upgraded
from tempo_sql.database.connection import CATALOG, Connection
from tempo_sql.database.quoting import literal
from tempo_sql.outputs.tables import open_results
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS, Folder, Warehouse

Readable = Folder | Connection


def opened_results(warehouse: Readable, wait: float = DEFAULT_WAIT_SECONDS) -> Connection:
    """Returns a connection to close after use. The caller's own stays open and as it was."""
    if isinstance(warehouse, Connection):
        return warehouse.cursor().execute(f"use {CATALOG}")
    return open_results(upgraded(warehouse, wait))


@contextlib.contextmanager
def as_folder(warehouse: Readable) -> Iterator[Folder]:
    """Yields the warehouse's folder, or a temporary one with a copy of what is in memory."""
    if not isinstance(warehouse, Connection):
        yield warehouse
        return
    with tempfile.TemporaryDirectory() as folder:
        file = literal(str(Warehouse.at(folder).database))
        warehouse.execute(
            f"attach {file} as tempo_copy; copy from database {CATALOG} to tempo_copy; "
            "detach tempo_copy"
        )
        yield folder
