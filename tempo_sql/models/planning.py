"""Reads the models of sql/, then binds each against an empty warehouse to learn its columns."""

from collections.abc import Set
from pathlib import Path
from string import Template

import duckdb
from msgspec.structs import replace

from tempo_sql import udfs
from tempo_sql.config.settings import Settings
from tempo_sql.database.connection import Connection, open_database
from tempo_sql.database.migrations import migrate
from tempo_sql.errors import InputError, TempoError
from tempo_sql.models.glossary import GLOSSARY
from tempo_sql.models.graph import in_build_order
from tempo_sql.models.indicators import without_notes
from tempo_sql.models.long_tables import long_tables
from tempo_sql.models.model import Model
from tempo_sql.models.parsing import parse_model
from tempo_sql.readers.facts import ENUMS
from tempo_sql.solvers.parameters import with_numbers

_NOT_MODELS = {"audits", "histories", "macros", "precedence"}
# As in `cast('square' as $SHAPE)`. A union with plain text would make slow text of the whole column.
_TYPES = {column.upper(): kind for column, kind in ENUMS.items()}
_TYPES["BASIS"] = "enum('conditional rates', 'counts', 'rates')"  # of a schedule


def make_plan(folder: Path) -> tuple[list[Model], dict[str, dict[str, str]]]:
    with open_database() as connection:
        udfs.register(connection)
        migrate(connection)
        connection.execute(f"create table store.settings as {Settings().as_select()}")
        models = read_models(connection, folder, _column_types(connection).keys())
        for model in models:
            try:
                connection.execute(f"create schema if not exists {model.schema}")
                connection.execute(f"create table {model.name} as {model.sql}\nlimit 0")
            except duckdb.Error as error:
                raise TempoError(f"{model.file}: {error}") from None
        return models, _column_types(connection)


def read_models(connection: Connection, folder: Path, stored: Set[str]) -> list[Model]:
    """Return the models in build order. A folder is a schema, and `results` is schema main."""
    models = {}
    for file in sorted(folder.glob("*/*.sql")):
        subject = file.parent.name
        if subject not in _NOT_MODELS:
            name = f"{'main' if subject == 'results' else subject}.{file.stem}"
            label = f"sql/{subject}/{file.name}"
            models[name] = _documented(connection, name, label, file.read_text("utf-8"))
    if "main.period_indicators" in models:
        for name, sql in long_tables(models).items():
            models[name] = _documented(connection, name, "tempo_sql/models/long_tables.py", sql)
    ordered, faults = in_build_order(models.values(), stored)
    if faults:
        raise faults[0]
    return [without_notes(model) for model in ordered]


def _documented(connection: Connection, name: str, file: str, sql: str) -> Model:
    """Parse one of our models, which must describe itself and each column that users see."""
    sql = Template(sql).safe_substitute(_TYPES)
    model = parse_model(connection, name, file, with_numbers(sql), udfs.UDFS)
    if not model.description:
        raise InputError(file, "has no description", "Begin the file with a comment")
    columns = {column: text or GLOSSARY.get(column, "") for column, text in model.columns.items()}
    if bare := [column for column, text in columns.items() if not text]:
        raise InputError(file, f"column {bare[0]} has no comment", "Write one on the line above")
    required = (rows.split()[0] for rows in model.requires)
    return replace(model, columns=columns, inputs=sorted({*model.inputs, *required}))


def _column_types(connection: Connection) -> dict[str, dict[str, str]]:
    types: dict[str, dict[str, str]] = {}
    for table, column, kind in connection.execute(
        """select schema_name || '.' || table_name, column_name, data_type
        from duckdb_columns() where not internal order by column_index"""
    ).fetchall():
        types.setdefault(table, {})[column] = kind
    return types
