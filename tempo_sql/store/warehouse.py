"""A warehouse's folder: reading it, locking it, and replacing its database in one step."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import duckdb
from msgspec import Struct

from tempo_sql.database import migrations
from tempo_sql.database.connection import (
    CATALOG,
    ROWS_PER_GROUP,
    Connection,
    has_table,
    open_database,
)
from tempo_sql.database.quoting import literal
from tempo_sql.errors import LockedError, OutOfMemoryError, TempoError, memory_watched
from tempo_sql.files.atomic import Files, replace_all, swap_in
from tempo_sql.files.locking import exclusively
from tempo_sql.store import scrubbing

Folder = str | os.PathLike[str] | None

DEFAULT_WAIT_SECONDS = 30.0
# A draft that fails is thrown away, so it needs no log to recover from.
_DRAFT_MODE = f"recovery_mode no_wal_writes, row_group_size {ROWS_PER_GROUP}"


class Warehouse(Struct, frozen=True):
    folder: Path

    @classmethod
    def at(cls, folder: Folder) -> "Warehouse":
        if not isinstance(folder, str | os.PathLike | None):
            raise TempoError(
                f"warehouse must be a folder here, not a {type(folder).__name__}. To keep a frame's "
                "results in one, `load` it."
            )
        chosen = folder or os.environ.get("TEMPO_SQL_WAREHOUSE") or "warehouse"
        path = Path(chosen).expanduser().resolve()
        if path.exists() and not path.is_dir():
            raise TempoError(f"{path} is a file, but a warehouse is a folder. Name its folder.")
        return cls(path)

    @property
    def database(self) -> Path:
        return self.folder / f"{CATALOG}.duckdb"

    @property
    def config(self) -> Path:
        return self.folder / "tempo.toml"

    @property
    def recipes(self) -> Path:
        return self.folder / "recipes"

    @property
    def frames(self) -> Path:
        return self.folder / "frames"

    @property
    def downloads(self) -> Path:
        return self.folder / ".downloads"

    @property
    def lock(self) -> Path:
        return self.folder / ".lock"

    @property
    def last_refresh(self) -> Path:
        return self.folder / ".last_refresh.json"

    @property
    def _drafts(self) -> Path:
        return self.folder / ".draft"

    def exists(self) -> bool:
        return self.config.exists() or self.database.exists()

    def read(self) -> Connection:
        """A read-only view of the file as it is now.

        It is attached, because connecting by path would share any older copy that this process
        still has open.
        """
        connection = open_database()
        self._attach(connection, self.database, "read_only")
        return connection

    @contextlib.contextmanager
    def locked(self, wait: float = DEFAULT_WAIT_SECONDS) -> Iterator[None]:
        """Be the only writer. The system releases the lock if the process dies."""
        with contextlib.ExitStack() as held:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                held.enter_context(exclusively(self.lock, wait, "writing"))
                if self.lock.stat().st_size:  # format 6 noted a failure there, records and all
                    os.truncate(self.lock, 0)
            except OSError as error:
                raise self._unwritable(error) from None
            shutil.rmtree(self._drafts, ignore_errors=True)
            yield

    @contextlib.contextmanager
    def draft(self, empty: Path | None = None) -> Iterator[Connection]:
        """A migrated copy to write to, discarded unless passed to `swap`. Hold the lock.

        A new warehouse starts from the file `empty`, if there is one.
        """
        copy = self._drafts / self.database.name
        try:
            self._drafts.mkdir()
            if original := self.database if self.database.exists() else empty:
                shutil.copyfile(original, copy)
            with (
                memory_watched(),
                open_database(
                    memory_limit="800MB",
                    checkpoint_threshold="256MB",  # so that a small load is compressed once, on all cores
                    disabled_compression_methods="alprd,fsst",  # slow to try, and of no use here
                    approximate_join_order_threshold="8",  # the best order of more tables is slow to find
                    disabled_optimizers="compressed_materialization",  # the keys are narrow already
                    fsync_mode="none",  # `swap_in` does that once, for the finished file
                    temp_directory=str(self._drafts / "spill"),
                    storage_compatibility_version="v1.0.0",  # what BI drivers can open
                ) as connection,
            ):
                self._attach(connection, copy, _DRAFT_MODE)
                if scrubbing.is_needed(migrations.migrate(connection)) and original:
                    scrubbing.scrub(connection)
                    _copy_to_new_file(connection, copy)
                yield connection
        except (
            OSError,
            duckdb.IOException,
            duckdb.FatalException,
            duckdb.TransactionException,
        ) as error:
            raise self._unwritable(error) from None
        finally:
            shutil.rmtree(self._drafts, ignore_errors=True)

    def swap(
        self, draft: Connection, config: str | None = None, files: Files | None = None
    ) -> None:
        """Make the draft the warehouse, along with other files and new text for tempo.toml."""
        draft.execute(f"checkpoint {CATALOG}")
        draft.close()
        for file in files or ():
            file.parent.mkdir(exist_ok=True)
        # The database goes last: after a crash in between, a refresh completes the change.
        replace_all({**(files or {}), **({} if config is None else {self.config: config})})
        # A client's leftover log would be replayed into the new file.
        Path(f"{self.database}.wal").unlink(missing_ok=True)
        swap_in(self._drafts / self.database.name, self.database)

    def _unwritable(self, error: Exception) -> TempoError:
        return TempoError(
            f"Cannot write to {self.folder}: {str(error).splitlines()[0]}. The warehouse is as it "
            "was. Check the folder's permissions and free space."
        )

    def _attach(self, connection: Connection, file: Path, mode: str) -> None:
        """Make the file the connection's default database, unless this version must not touch it."""
        is_new = not file.exists()
        try:
            connection.execute(f"attach {literal(str(file))} as {CATALOG} ({mode}); use {CATALOG}")
        except duckdb.Error as error:
            if is_new:
                raise
            reason = str(error).splitlines()[0].replace(str(file), str(self.database))
            if isinstance(error, duckdb.OutOfMemoryException):
                raise OutOfMemoryError from None
            if "set lock" in reason:
                raise LockedError(
                    f"{self.database} is open for writing in another program. Close it there, or "
                    f"have it connect read-only. ({reason})"
                ) from None
            raise TempoError(
                f"{self.database} cannot be opened ({reason}). Restore it from a backup, or move it "
                "away and run `tempo-sql refresh`."
            ) from None
        if is_new:
            return
        if not has_table(connection, "store.migrations"):
            raise TempoError(
                f"{self.database} is not a tempo_sql warehouse. Move it, or name another --warehouse."
            )
        if (found := migrations.level(connection)) > (known := len(migrations.migration_files())):
            raise TempoError(
                f"{self.database} was written by a newer version (format {found}; this one knows "
                f"{known}) and has been left as it is. Upgrade tempo_sql."
            )


def _copy_to_new_file(draft: Connection, file: Path) -> None:
    """Leaves behind the bytes of deleted rows, which DuckDB keeps in a file's free blocks."""
    old = file.with_name("old.duckdb")
    draft.execute(f"checkpoint {CATALOG}; use memory; detach {CATALOG}")
    file.rename(old)
    draft.execute(
        f"""attach {literal(str(old))} as old (read_only);
        attach {literal(str(file))} as {CATALOG} ({_DRAFT_MODE});
        use {CATALOG}; copy from database old to {CATALOG}; detach old"""
    )
    old.unlink()
