"""The files in a warehouse's `models/`, and what it remembers of building them.

A refresh with nothing to do reads this much, so nothing here parses SQL.
"""

import hashlib
from pathlib import Path

from msgspec import Struct, field

from tempo_sql.store.warehouse import Warehouse

# By path within the warehouse: the content, or why it cannot be read.
ModelFiles = dict[str, bytes | OSError]


class Built(Struct, frozen=True):
    fingerprint: str = ""  # of the files; empty if there are none
    keys: dict[str, list[str]] = field(default_factory=dict)  # by table
    failures: dict[str, str] = field(default_factory=dict)  # by file

    def problems(self, warehouse: Warehouse) -> list[str]:
        """Why the tables are not what the files say. Any of these makes a refresh due."""
        if self.fingerprint != fingerprint(read_files(warehouse)):
            return [
                "The files in models/ have changed since the last run. Run `tempo-sql refresh`."
            ]
        return [f"{file}: {why}" for file, why in self.failures.items()]


def read_files(warehouse: Warehouse) -> ModelFiles:
    """Hidden files are an editor's."""
    folder = warehouse.folder / "models"
    return {
        file.relative_to(warehouse.folder).as_posix().encode(errors="replace").decode(): _content(
            file
        )
        for file in sorted(folder.rglob("*.[sS][qQ][lL]"))
        if not any(part.startswith(".") for part in file.relative_to(folder).parts)
    }


def table_of(file: str) -> str:
    return Path(file).stem


def fingerprint(files: ModelFiles) -> str:
    return hashlib.sha256(repr(files).encode()).hexdigest() if files else ""


def _content(file: Path) -> bytes | OSError:
    try:
        return file.read_bytes()
    except OSError as error:
        return error
