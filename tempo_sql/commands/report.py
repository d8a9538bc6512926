"""`report`: one HTML file that shows the warehouse's results."""

import os
from collections.abc import Sequence
from pathlib import Path

import duckdb

from tempo_sql.commands.results import Readable, opened_results
from tempo_sql.database.connection import Connection
from tempo_sql.errors import TempoError
from tempo_sql.files.atomic import write_whole
from tempo_sql.outputs.report import contents, page
from tempo_sql.outputs.report.selection import choose
from tempo_sql.store.warehouse import Warehouse


def report(
    output: str | os.PathLike[str] | None = None,
    *,
    source: str | Sequence[str] = (),
    population: str | Sequence[str] = (),
    warehouse: Readable = None,
) -> Path:
    """Write a report that opens offline, and return its path.

    Without `output` it is `report.html` in the warehouse's folder, or for the result of
    `compute` in the current one.
    `source` and `population` each take one name or several, and narrow it to those series.
    """
    if output is None:
        folder = Path() if isinstance(warehouse, Connection) else Warehouse.at(warehouse).folder
        output = folder / "report.html"
    target = Path(output).expanduser().resolve()
    if target.is_dir() or (target.exists() and target.suffix.lower() not in (".html", ".htm")):
        raise TempoError(
            f"{target} exists and is no HTML file. Give --output a name ending in .html."
        )
    with opened_results(warehouse) as connection:
        try:
            selection = choose(connection, _several(source), _several(population))
            data = contents.gather(connection, selection)
        except (duckdb.CatalogException, duckdb.BinderException):
            raise TempoError(
                "The warehouse lacks results that the report needs. Run `tempo-sql refresh`."
            ) from None
    html = page.render(data)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        write_whole(target, html.encode())
    except OSError as error:
        raise TempoError(
            f"Cannot write {target}: {error.strerror}. Name another --output."
        ) from None
    return target


def _several(names: str | Sequence[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())
