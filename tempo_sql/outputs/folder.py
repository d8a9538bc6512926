"""Putting a set of files into a folder that may hold the user's own."""

import contextlib
import hashlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from tempo_sql.errors import TempoError
from tempo_sql.files.atomic import swap_in
from tempo_sql.files.locking import exclusively

# The hash and name of each file that an export wrote here.
_LEDGER = ".tempo_sql_export"
_LOCK = ".tempo_sql_lock"
_STAGING = ".tempo_sql_draft"


@contextlib.contextmanager
def staged(folder: Path, *, overwrite: bool, wait: float) -> Iterator[Path]:
    """An empty folder to write to. Its files move into `folder` only once all of them are whole."""
    folder.mkdir(parents=True, exist_ok=True)
    staging = folder / _STAGING
    with exclusively(folder / _LOCK, wait, "exporting"), (folder / _LEDGER).open("a+b") as ledger:
        ledger.seek(0)
        ours = set(ledger.read().splitlines(keepends=True))
        shutil.rmtree(staging, ignore_errors=True)
        staging.mkdir()
        try:
            yield staging
            files = sorted(staging.iterdir())
            for file in files:
                _check_replaceable(folder / file.name, ours, overwrite)
            # Noted first, so that after a crash among the moves both old and new are known.
            ledger.writelines(sorted(set(map(_entry, files)) - ours))
            ledger.flush()
            for file in files:
                swap_in(file, folder / file.name)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def _check_replaceable(file: Path, ours: set[bytes], overwrite: bool) -> None:
    if file.is_dir():
        raise TempoError(f"{file} is a folder. Nothing was exported. Move it, or export elsewhere.")
    if file.exists() and not overwrite and _entry(file) not in ours:
        raise TempoError(
            f"{file} was not written by an export, or has been edited since. Nothing was exported. "
            "Move it, export elsewhere, or add --overwrite."
        )


def _entry(file: Path) -> bytes:
    with file.open("rb") as stream:
        return f"{hashlib.file_digest(stream, 'sha256').hexdigest()}  {file.name}\n".encode()
