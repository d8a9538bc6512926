"""Creates the derived objects, empty: the result tables, the views and the macros."""

import contextlib
import json
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tempo_sql.config.settings import Settings
from tempo_sql.database import migrations, resources
from tempo_sql.database.connection import CATALOG, Connection, open_database
from tempo_sql.errors import TempoError
from tempo_sql.models.model import WAREHOUSE, Model
from tempo_sql.models.plan import Plan, current_plan
from tempo_sql.store import compact
from tempo_sql.store.derived import rebuild
from tempo_sql.store.macros import macro_script
from tempo_sql.store.state import read_state, write_state
from tempo_sql.store.warehouse import Warehouse


def define(connection: Connection, plan: Plan, settings: Settings, *, afresh: bool) -> None:
    """Store the settings and, if the code changed, replace all that an earlier build derived."""
    connection.execute(f"create or replace table store.settings as {settings.as_select()}")
    if not afresh and _is_defined(connection):
        return
    views = plan.views
    derived = [*plan.stored, *views]
    earlier = json.loads(read_state(connection, "derived_objects") or "[]")
    statements = [f"drop {kind} if exists {name}" for kind, name in reversed(earlier)]
    statements += [
        f"create schema if not exists {schema}" for schema in {m.schema for m in derived}
    ]
    # A user's model may have had the name before this version took it.
    statements += [f"drop table if exists {model.name}" for model in plan.results]
    for model in plan.stored:
        statements += [plan.create_stored(model)]
        statements += [compact.create_view(model)] if model.is_compact else []
        statements += model.comment_statements()
    for model in views:
        names = ", ".join(f'"{name}"' for name in plan.types[model.name])
        statements.append(f"create view {model.name} ({names}) as {_in_own_file(model)}")
        statements += model.comment_statements()
    connection.execute("\n;".join([*statements, macro_script(connection, plan.types)]))
    rebuild(connection, plan, plan.stage(WAREHOUSE))

    objects = [("table", model.storage) for model in plan.stored]
    objects += [
        ("view", model.name) for model in derived if model.is_compact or not model.is_stored
    ]
    write_state(connection, "derived_objects", json.dumps(objects))
    write_state(connection, "defined_by", resources.code_signature())


@contextlib.contextmanager
def anchoring_anew(draft: Connection) -> Iterator[None]:
    """Tie the macros to the draft, not to the file it was copied from, while the block reads files."""
    if not _is_defined(draft):  # so `define` is still to come
        yield
        return
    with draft.cursor() as cursor, ThreadPoolExecutor(1) as pool:
        cursor.execute(f"use {CATALOG}")
        anchored = pool.submit(lambda: cursor.execute(macro_script(cursor, current_plan().types)))
        yield
        anchored.result()


def _is_defined(connection: Connection) -> bool:
    return read_state(connection, "defined_by") == resources.code_signature()


def _in_own_file(view: Model) -> str:
    """Under another catalog name, a view finds a table of schema main only if it names the schema."""
    return re.sub(
        r"\b(from|join)\s+(\w+)\b(?![.(])",
        lambda read: f"{read[1]} main.{read[2]}" if f"main.{read[2]}" in view.inputs else read[0],
        view.sql,
    )


def empty_database() -> Path | None:
    """A cached file to start a new warehouse from: copying it is far quicker than defining one."""
    cached = Warehouse(resources.cache_folder())
    if not cached.database.exists():
        # Without a cache it is only slower.
        with contextlib.suppress(TempoError, OSError), cached.locked(), cached.draft() as draft:
            define(draft, current_plan(), Settings(), afresh=True)
            cached.swap(draft)
    return cached.database if cached.database.exists() else None


def empty_in_memory(settings: Settings) -> Connection:
    """A warehouse with every table, view and macro, and no folder."""
    connection, plan = open_database(), current_plan()
    connection.execute(f"attach ':memory:' as {CATALOG}; use {CATALOG}")
    migrations.migrate(connection)
    define(connection, plan, settings, afresh=True)
    return connection
