"""`compute`: every result table of a data frame, in memory."""

import tempfile
from collections.abc import Collection, Mapping
from typing import Any, Unpack

import msgspec
import tomlkit

from tempo_sql.commands.load import load
from tempo_sql.commands.loadable import OWN_SOURCE, Loadable
from tempo_sql.commands.query import for_clients
from tempo_sql.config.read_options import ReadKeywords
from tempo_sql.config.tempo_toml import settings_from
from tempo_sql.database.connection import CATALOG, Connection, open_database
from tempo_sql.database.quoting import literal
from tempo_sql.errors import TempoError
from tempo_sql.store.warehouse import Warehouse


def compute(
    frame: Loadable,
    *,
    source: str = OWN_SOURCE,
    accept: bool | str | Collection[str] = False,
    settings: Mapping[str, Any] | None = None,
    scenarios: Mapping[str, Mapping[str, Any]] | None = None,
    **options: Unpack[ReadKeywords],
) -> Connection:
    """A DuckDB connection that holds every result table in memory. No warehouse is touched.

    `frame` is a plain table, or paths as `load` takes them. It is audited as by `load`, and its
    warnings are in the table `findings`. `settings` and `scenarios` are those sections of
    tempo.toml, such as `{"lee_lambda": 0.2}` and `{"low": {"tfr": {2040: 1.2}}}`.
    """
    sections = {"settings": settings or {}, "scenarios": scenarios or {}}
    try:
        settings_from({**sections["settings"], "scenarios": sections["scenarios"]})
    except ValueError as error:
        raise TempoError(f"{error}.") from None
    with tempfile.TemporaryDirectory() as folder:
        text = tomlkit.dumps(msgspec.to_builtins(sections, str_keys=True))
        Warehouse.at(folder).config.write_text(text, "utf-8")
        result = load(frame, warehouse=folder, source=source, accept=accept, **options)
        if result.failures:
            raise TempoError(result.failures[source])
        connection = open_database(temp_directory="")
        connection.execute(
            f"""attach {literal(str(Warehouse.at(folder).database))} as built (read_only);
            attach ':memory:' as {CATALOG};
            use {CATALOG};
            copy from database built to {CATALOG};
            detach built"""
        )
    return for_clients(connection)
