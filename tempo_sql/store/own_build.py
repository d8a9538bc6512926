"""Builds a user's own models in a draft, each in a transaction, so that one that fails changes nothing."""

import dataclasses
import graphlib
import json
import re

import duckdb

from tempo_sql import udfs
from tempo_sql.database.connection import CATALOG, Connection, has_table
from tempo_sql.database.messages import line_of, suggestion
from tempo_sql.database.quoting import identifier
from tempo_sql.database.statements import only_reads
from tempo_sql.errors import InputError
from tempo_sql.files.sql_text import decode_sql
from tempo_sql.models.own import OwnModel, parse_own_model
from tempo_sql.models.plan import current_plan
from tempo_sql.progress import Progress
from tempo_sql.store.macros import read_macros
from tempo_sql.store.own_models import Built, ModelFiles, fingerprint, table_of
from tempo_sql.store.own_table import confine, make_table
from tempo_sql.store.state import read_built, write_state

# It must do for a file, and leave room in PostgreSQL's 63 bytes for the names of its indexes.
_NAME = re.compile(r"[^\W\d]\w*")
_LONGEST_NAME_BYTES = 47
_MADE_ON_THE_WAY_OUT = {"credits", "data_dictionary", "tempo_sql_state"}


def build_own_models(draft: Connection, files: ModelFiles, progress: Progress) -> Built:
    """Builds every model. This comes last, since the draft can open no file afterwards."""
    udfs.register(draft)
    confine(draft)
    # A cursor sees none of the run's temporary tables.
    with draft.cursor() as connection:
        connection.execute(f"use {CATALOG}")
        built = _Build(connection, files).run(progress)
        write_state(connection, "own_models", json.dumps(dataclasses.asdict(built)))
    return built


class _Build:
    def __init__(self, connection: Connection, files: ModelFiles) -> None:
        self._connection, self._files = connection, files
        self._names = {file: table_of(file) for file in files}
        self._ours = {name.removeprefix("main.") for name in current_plan().types}
        # A later version may have taken a model's name for a table of its own.
        earlier = read_built(connection).keys
        self._keys = {name: key for name, key in earlier.items() if name.lower() not in self._ours}
        self._failures: dict[str, str] = {}

    def run(self, progress: Progress) -> Built:
        for name in self._keys.keys() - self._names.values():
            self._connection.execute(f"drop table if exists main.{identifier(name)}")
            del self._keys[name]
        models = {}
        for file in self._files:
            try:
                self._check_name(file)
                models[file] = self._parse(file)
            except InputError as error:
                self._fail(error)
        for file in self._in_order(models):
            progress(f"Building {file}")
            try:
                self._check_inputs(file, models[file])
                self._keys[models[file].table] = make_table(self._connection, models[file])
            except InputError as error:
                self._fail(error)
        return Built(fingerprint(self._files), self._keys, dict(sorted(self._failures.items())))

    def _check_name(self, file: str) -> None:
        name = self._names[file]
        twins = [
            f for f, other in self._names.items() if other.lower() == name.lower() and f != file
        ]
        if not _NAME.fullmatch(name) or len(name.encode()) > _LONGEST_NAME_BYTES:
            remedy = f"Use up to {_LONGEST_NAME_BYTES} letters, digits and _, with no digit first"
            raise InputError(file, "its name cannot be a table's", remedy)
        if twins:
            raise InputError(file, f"has the same name as {twins[0]}", "Rename one of them")
        if name.lower() in self._ours | _MADE_ON_THE_WAY_OUT:
            raise InputError(file, f"{name} is a table of tempo_sql", "Rename the file")
        if name not in self._keys and has_table(self._connection, identifier(name)):
            raise InputError(file, f"there is a table {name} that no model made", "Rename the file")

    def _parse(self, file: str) -> OwnModel:
        content = self._files[file]
        if isinstance(content, OSError):
            raise InputError(file, f"cannot be read ({content.strerror})", "Mend or delete it")
        sql = decode_sql(content, file)
        try:
            if not only_reads(self._connection, sql):
                raise InputError(
                    file, "is not one SELECT", "A model holds one query, and only reads"
                )
        except duckdb.Error as error:
            cause = str(error).splitlines()[0].rstrip(".")
            raise InputError(file, cause, "Mend the query", line=line_of(error)) from None
        return parse_own_model(self._names[file], file, sql, read_macros())

    def _in_order(self, models: dict[str, OwnModel]) -> list[str]:
        """Without those that read each other in a cycle."""
        files = {self._names[file].lower(): file for file in models}
        needs = {
            file: {files[n] for n in model.inputs if n in files} for file, model in models.items()
        }
        while True:
            try:
                return [
                    file
                    for file in graphlib.TopologicalSorter(needs).static_order()
                    if file in needs
                ]
            except graphlib.CycleError as error:
                cycle = error.args[1]
                for file in set(cycle):
                    cause = f"reads itself ({' <- '.join(cycle)})"
                    self._fail(InputError(file, cause, "Break the cycle"))
                    del needs[file]

    def _check_inputs(self, file: str, model: OwnModel) -> None:
        """Only what a refresh keeps up to date may be read."""
        known = self._ours | {name.lower() for name in self._keys}
        for name in sorted(set(model.inputs) - known):
            if failed := [other for other in self._failures if self._names[other].lower() == name]:
                raise InputError(file, f"reads {name}, which has no table", f"Mend {failed[0]}")
            tables = [table for table in known if "." not in table]
            cause = f"reads {name}, which is neither a public table nor a model"
            raise InputError(file, cause, suggestion(name, tables).rstrip("."))

    def _fail(self, error: InputError) -> None:
        place = "" if error.line is None else f"line {error.line}: "
        remedy = error.remedy if error.remedy.endswith("?") else f"{error.remedy}."
        kept = " Its last good table is kept." if self._names[error.file] in self._keys else ""
        self._failures[error.file] = f"{place}{error.cause}. {remedy}{kept}"
