"""Being the only process that writes to a folder."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from tempo_sql.errors import LockedError


@contextlib.contextmanager
def exclusively(lock: Path, wait: float, doing: str) -> Iterator[None]:
    """Holds the lock of its folder. The system releases it if the process dies."""
    import filelock  # slow to import, and of no use to a query

    try:
        held = filelock.FileLock(lock).acquire(timeout=wait)
    except filelock.Timeout:
        raise LockedError(
            f"{lock.parent} is locked: another tempo-sql is {doing} to it. Try again when it has "
            "finished, or wait longer with --wait."
        ) from None
    with held:
        yield
