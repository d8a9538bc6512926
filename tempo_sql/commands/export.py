"""`export`: the result tables as files."""

import os
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from tempo_sql.commands.results import Readable, opened_results
from tempo_sql.config.keys import check_keys
from tempo_sql.database.connection import scalar
from tempo_sql.errors import TempoError
from tempo_sql.outputs.files import write_files
from tempo_sql.outputs.folder import staged
from tempo_sql.outputs.tables import public_tables, summary
from tempo_sql.progress import Progress, quietly
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS

_FORMATS = ("parquet", "csv", "xlsx")


@dataclass(frozen=True)
class Exported:
    files: list[Path]
    rows: dict[str, int]  # by table
    notes: list[str] = field(default_factory=list)
    outcome: str = "done"


def export(
    folder: str | os.PathLike[str],
    *,
    format: str = "parquet",
    tables: Collection[str] = (),
    overwrite: bool = False,
    warehouse: Readable = None,
    wait: float = DEFAULT_WAIT_SECONDS,
    progress: Progress = quietly,
) -> Exported:
    """Write the result and history tables, or only `tables`, with a data dictionary and credits.

    `format` is parquet or csv, for a file a table, or xlsx, for one workbook. A file that no export
    wrote, or that was edited since, is replaced only with `overwrite`.
    """
    target = Path(folder).expanduser().resolve()
    if target.exists() and not target.is_dir():
        raise TempoError(f"{target} is a file, but an export is a folder. Name a folder.")
    wanted = [tables] if isinstance(tables, str) else tables
    with opened_results(warehouse, wait) as connection:
        known = {table.name: table for table in public_tables(connection)}
        try:
            check_keys({format: None}, _FORMATS, "format")
            check_keys(dict.fromkeys(wanted), known, "result table")
        except ValueError as error:
            raise TempoError(f"{error}.") from None
        chosen = [table for name, table in known.items() if name in wanted or not wanted]
        try:
            with staged(target, overwrite=overwrite, wait=wait) as staging:
                warnings = write_files(connection, chosen, format, staging, progress)
                files = sorted(target / file.name for file in staging.iterdir())
        except (OSError, duckdb.IOException) as error:
            raise TempoError(
                f"Cannot write to {target}: {str(error).splitlines()[0]}. Check the folder's "
                "permissions and free space."
            ) from None
        rows = {t.name: scalar(connection, f"select count(*) from ({t.select})") for t in chosen}
    note = f"Exported {summary(rows)} as {format} to {target}, with a data dictionary and credits."
    return Exported(files, rows, [note, *warnings])
