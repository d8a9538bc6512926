"""Builds a user's own models as a stage over the whole warehouse, in which each may fail alone."""

import json

from msgspec.structs import asdict

from tempo_sql import udfs
from tempo_sql.database.connection import CATALOG, Connection, has_table
from tempo_sql.database.quoting import identifier
from tempo_sql.errors import InputError
from tempo_sql.files.sql_text import decode_sql
from tempo_sql.models.graph import in_build_order
from tempo_sql.models.model import WAREHOUSE, Model
from tempo_sql.models.parsing import parse_model
from tempo_sql.models.plan import Stage, current_plan
from tempo_sql.progress import Progress
from tempo_sql.regexes import regex
from tempo_sql.store import derived
from tempo_sql.store.macros import read_macros
from tempo_sql.store.own_models import Built, ModelFiles, fingerprint, table_of
from tempo_sql.store.own_table import confine, make_table
from tempo_sql.store.state import read_built, write_state

# It must do for a file, and leave room in PostgreSQL's 63 bytes for the names of its indexes.
_NAME = regex(r"[^\W\d]\w*")
_LONGEST_NAME_BYTES = 47
_MADE_ON_THE_WAY_OUT = {"main.credits", "main.data_dictionary", "main.tempo_sql_state"}


def build_own_models(draft: Connection, files: ModelFiles, progress: Progress) -> Built:
    """Build every model. This comes last, since the draft can open no file afterwards."""
    plan, tables = current_plan(), {file: table_of(file) for file in files}
    # A later version may have taken a model's name for a table of its own.
    keys = {t: key for t, key in read_built(draft).keys.items() if _as_read(t) not in plan.types}
    for table in keys.keys() - tables.values():
        draft.execute(f"drop table if exists {CATALOG}.main.{identifier(table)}")
        del keys[table]
    models, faults = [], []
    for file, content in files.items():
        try:
            _check_name(draft, file, tables, is_built=tables[file] in keys)
            if isinstance(content, OSError):
                raise InputError(file, f"cannot be read ({content.strerror})", "Mend or delete it")
            sql = decode_sql(content, file)
            models.append(parse_model(draft, f"main.{tables[file]}", file, sql))
        except InputError as fault:
            faults.append(fault)
    # Only what a refresh keeps up to date may be read.
    public = {name for name in plan.types if name.startswith("main.")}
    public |= {f"main.{macro}()" for macro in read_macros()}
    models, unsound = in_build_order(models, public | {*map(_as_read, tables.values())})
    faults += unsound

    def save(model: Model, cursor: Connection) -> None:
        progress(f"Building {model.file}")
        missing = set(model.inputs) - public - {*map(_as_read, keys)}
        try:
            for file, table in tables.items():
                if _as_read(table) in missing:
                    cause = f"reads {table}, which has no table"
                    raise InputError(model.file, cause, f"Mend {file}")
            keys[model.table] = make_table(cursor, model)
        except InputError as fault:
            faults.append(fault)

    udfs.register(draft)
    draft.execute("reset threads")  # they may be heavy even on few facts
    confine(draft)
    derived.rebuild(draft, plan, Stage(WAREHOUSE, models), save=save)
    failures = {fault.file: _why(fault, is_kept=tables[fault.file] in keys) for fault in faults}
    built = Built(fingerprint(files), keys, dict(sorted(failures.items())))
    write_state(draft, "own_models", json.dumps(asdict(built)))
    return built


def _as_read(table: str) -> str:
    """Return its name among a model's inputs."""
    return f"main.{table.lower()}"


def _check_name(draft: Connection, file: str, tables: dict[str, str], *, is_built: bool) -> None:
    name = tables[file]
    if not _NAME.fullmatch(name) or len(name.encode()) > _LONGEST_NAME_BYTES:
        remedy = f"Use up to {_LONGEST_NAME_BYTES} letters, digits and _, with no digit first"
        raise InputError(file, "its name cannot be a table's", remedy)
    if twins := [f for f, other in tables.items() if other.lower() == name.lower() and f != file]:
        raise InputError(file, f"has the same name as {twins[0]}", "Rename one of them")
    if _as_read(name) in current_plan().types.keys() | _MADE_ON_THE_WAY_OUT:
        raise InputError(file, f"{name} is a table of tempo_sql", "Rename the file")
    if not is_built and has_table(draft, f"{CATALOG}.main.{identifier(name)}"):
        raise InputError(file, f"there is a table {name} that no model made", "Rename the file")


def _why(fault: InputError, *, is_kept: bool) -> str:
    place = "" if fault.line is None else f"line {fault.line}: "
    remedy = fault.remedy if fault.remedy.endswith("?") else f"{fault.remedy}."
    return f"{place}{fault.cause}. {remedy}{' Its last good table is kept.' if is_kept else ''}"
