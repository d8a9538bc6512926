"""Runs the models of one scope, and stores their results: for chosen series, sources or analyses, or for
the whole warehouse.
"""

import contextlib
import os
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from queue import SimpleQueue
from typing import NamedTuple

from tempo_sql.database.connection import (
    CATALOG,
    ROWS_PER_GROUP,
    Connection,
    column,
    first_row,
    scalar,
)
from tempo_sql.database.quoting import literal
from tempo_sql.models.model import SERIES, SOURCE, WAREHOUSE, Model
from tempo_sql.models.plan import Plan, Stage
from tempo_sql.models.scheduling import run_in_order
from tempo_sql.progress import Progress, quietly

# A scope's members are independent, so they are computed in batches that bound the memory.
_FACTS_PER_BATCH = 700_000
# A batch begins with a chain of steps that leaves cores idle, so two run at a time.
_BATCHES_AT_ONCE = 2
# With fewer, an inline model is kept like any other, since planning it again costs more than its rows.
_FEW_FACTS = 30_000
# With fewer, a better plan takes longer to find than it saves.
_FEWEST_FACTS = 10_000
_THREADS = min(os.cpu_count() or 1, 4)
_SOLVERS = "register the solvers"


class _Step(NamedTuple):
    run: Callable[[Connection], None]  # on a cursor
    needs: Collection[str] = ()
    calls_udf: bool = False
    session: str = f"use {CATALOG}; pragma enable_optimizer"  # sets the cursor up for it


def _fill(model: Model, cursor: Connection) -> None:
    cursor.execute(f"insert into {model.name} {model.sql}")


def rebuild(
    connection: Connection,
    plan: Plan,
    stage: Stage,
    chosen: str = "",
    progress: Progress = quietly,
    *,
    save: Callable[[Model, Connection], None] = _fill,
) -> None:
    """Replace the results of the scope's members that `chosen` selects, with their `size`.

    The warehouse is its scope's one member, so its models need no copy of it. They are stored in
    place by `save`, one at a time, so that each has all the time and memory that it is allowed.
    """
    if stage.scope == WAREHOUSE:
        steps = {
            m.name.lower(): _Step(partial(save, m), m.inputs, m.calls_udf) for m in stage.models
        }
        _run(connection, steps, threads=1)
        return
    if not stage.models or not _choose(connection, stage, chosen):
        return
    _delete_results(connection, stage)
    sizes = connection.execute(
        "select batch, sum(size) from memory.main.pending where size > 0 group by 1 order by 1"
    ).fetchall()
    steps = {}
    ends: list[str] = []
    for done, (number, size) in enumerate(sizes):
        batch = _Batch(connection, plan, stage, number, size)
        told = partial(progress, f"Computing indicators ({done * 100 // len(sizes)} %)")
        steps |= batch.steps(ends[-_BATCHES_AT_ONCE:][:1] if done >= _BATCHES_AT_ONCE else [], told)
        ends.append(batch.end)
    if steps:
        with _set_for_batches(connection):
            _run(connection, steps, _THREADS)


def _choose(connection: Connection, stage: Stage, chosen: str) -> bool:
    """Put the chosen members in `pending`, in batches of even size, and say whether there are any."""
    keys = ", ".join(stage.scope)
    count = f"ceil(sum(size) over () / {_FACTS_PER_BATCH})"
    before = f"(sum(size) over (order by {keys}) - size) / nullif(sum(size) over (), 0)"
    return bool(
        scalar(
            connection,
            f"""create or replace table memory.main.pending as
            select {keys}, size, floor({before} * {count})::integer as batch from ({chosen})""",
        )
    )


def _delete_results(connection: Connection, stage: Stage) -> None:
    filled = column(
        connection,
        f"""select schema_name || '.' || table_name from duckdb_tables()
        where database_name = '{CATALOG}' and estimated_size > 0""",
    )
    is_same = " and ".join(f"old.{key} = pending.{key}" for key in stage.scope)
    for model in stage.models:
        if model.is_stored and model.name in filled:
            connection.execute(
                f"delete from {model.name} as old using memory.main.pending where {is_same}"
            )


@contextlib.contextmanager
def _set_for_batches(connection: Connection) -> Iterator[None]:
    """Keep DuckDB's own workers off the cores that our threads fill, and run joins as they are written.

    A query that is split up costs more, and the sizes of joins on many keys are badly guessed.
    """
    setting = "set threads = {}; set disabled_optimizers = '{}'".format
    threads, disabled = first_row(
        connection, "select current_setting('threads'), current_setting('disabled_optimizers')"
    )
    connection.execute(
        setting(max(threads - _THREADS + 1, 1), f"{disabled},join_order,build_side_probe_side")
    )
    yield
    connection.execute(setting(threads, disabled))


def _run(connection: Connection, steps: Mapping[str, _Step], threads: int) -> None:
    """Run each step on a cursor, once the steps that it needs are done."""
    idle: SimpleQueue[tuple[Connection, str]] = SimpleQueue()

    def on_a_cursor(step: _Step) -> None:
        cursor, session = idle.get()
        try:
            step.run(cursor if session == step.session else cursor.execute(step.session))
        finally:
            idle.put((cursor, step.session))

    def register_solvers() -> None:
        from tempo_sql import udfs

        udfs.register(connection)

    def interrupt() -> None:
        for cursor in cursors:
            cursor.interrupt()

    calls: dict[str, Callable[[], None]] = {n: partial(on_a_cursor, s) for n, s in steps.items()}
    needs = {name: [n for n in step.needs if n in steps] for name, step in steps.items()}
    in_python = {name for name, step in steps.items() if step.calls_udf}
    calls[_SOLVERS] = register_solvers  # a step too, since the first models leave a core idle
    for name in in_python:
        needs[name].append(_SOLVERS)
    with contextlib.ExitStack() as stack:
        cursors = [stack.enter_context(connection.cursor()) for _ in range(threads)]
        for cursor in cursors:
            idle.put((cursor, ""))
        run_in_order(calls, needs, threads, {_SOLVERS, *in_python}, interrupt)


class _Batch:
    """Runs the models on some members' rows alone, in a scratch database that mirrors the warehouse."""

    def __init__(
        self, connection: Connection, plan: Plan, stage: Stage, number: int, size: int
    ) -> None:
        self._plan, self._scope, self._models = plan, stage.scope, stage.models
        self._scratch = f"scratch_{number}"
        self._members = f"(from memory.main.pending where batch = {number})"
        self._is_small = stage.scope == SERIES and size < _FEW_FACTS
        self._is_tiny = stage.scope == SERIES and size < _FEWEST_FACTS
        self._read = {name for model in stage.models for name in model.inputs}
        # Every model joins, groups and sorts by the scope's keys, which is quicker as enums. A
        # source alone is nearly constant, and casting it would cost more than it saves.
        self._enums = {
            key: f"{self._scratch}.main.{key}_enum" for key in stage.scope if stage.scope != SOURCE
        }
        query = f"select distinct source from {self._members}"
        self._sources = (
            [*map(literal, column(connection, query))] if "source" in self._scope else []
        )
        self._is_empty: dict[str, bool] = {}
        self.end = f"{self._scratch} end"

    def steps(self, after: Collection[str], told: Callable[[], None]) -> dict[str, _Step]:
        stored = self._read - {model.name for model in self._models}
        session = f"use {self._scratch}; pragma enable_optimizer"
        steps = {
            name: _Step(partial(self._mirror, name), ["begin"], False, session) for name in stored
        }
        if self._is_tiny:
            session = session.replace("enable", "disable")
        for model in self._models:
            sql, needs, calls_udf = model.sql, model.inputs or ["begin"], model.calls_udf
            if model.name in self._read:
                steps[model.name] = _Step(partial(self._make, model), needs, calls_udf, session)
                sql, needs, calls_udf = f"select * from {model.name}", [model.name], False
            if model.is_stored:
                save = partial(self._save, model, sql)
                steps[f"save {model.name}"] = _Step(save, needs, calls_udf, session)
        own = f"{self._scratch} {{}}".format
        steps = {own(name): s._replace(needs=[*map(own, s.needs)]) for name, s in steps.items()}
        return steps | {
            own("begin"): _Step(partial(self._begin, told), after),
            self.end: _Step(self._end, list(steps)),
        }

    def _begin(self, told: Callable[[], None], cursor: Connection) -> None:
        told()
        cursor.execute(f"attach ':memory:' as {self._scratch} (row_group_size {ROWS_PER_GROUP})")
        for key, enum in self._enums.items():
            values = f"select distinct {key} from {self._members} order by 1"
            cursor.execute(f"create type {enum} as enum ({values})")
        for schema in {name.partition(".")[0] for name in self._read}:
            cursor.execute(f"create schema if not exists {self._scratch}.{schema}")

    def _end(self, cursor: Connection) -> None:
        cursor.execute(f"detach {self._scratch}")

    def _mirror(self, stored: str, cursor: Connection) -> None:
        keys = tuple(key for key in self._scope if key in self._plan.types[stored])
        rows = f"from {CATALOG}.{stored}"
        if "source" in keys:  # as constants, which the planner can push into the scan
            rows = f"from (select * {rows} where source in ({', '.join(self._sources)}))"
        if keys and keys != SOURCE:
            rows = f"from (select * {rows} semi join {self._members} using ({', '.join(keys)}))"
        if self._enums and keys == self._scope:
            # One source, which is usual, is cast once and not in each row.
            known = {"source": self._sources[0]} if len(self._sources) == 1 else {}
            casts = (f"cast({known.get(key, key)} as {self._enums[key]}) as {key}" for key in keys)
            rows = f"select * replace ({', '.join(casts)}) {rows}"
        # A few series are cheaper to copy once than to pick out again for each model.
        kind = "table" if keys and self._scope == SERIES else "view"
        cursor.execute(f"create {kind} {stored} as {rows}")

    def _make(self, model: Model, cursor: Connection) -> None:
        if self._is_skipped(model, cursor):
            cursor.execute(self._plan.create_table(model.name, **self._enums))
        else:
            kind = "view" if model.is_inline and not self._is_small else "table"
            cursor.execute(f"create {kind} {model.name} as {model.sql}")

    def _save(self, model: Model, sql: str, cursor: Connection) -> None:
        if not self._is_skipped(model, cursor):
            order = ", ".join(model.key) or ("all" if model.is_result else "source, population")
            cursor.execute(
                f"insert into {CATALOG}.{model.name} select * from ({sql}\n) order by {order}"
            )

    def _is_skipped(self, model: Model, cursor: Connection) -> bool:
        for rows in set(model.requires) - set(self._is_empty):
            self._is_empty[rows] = not scalar(cursor, f"select 1 from {rows} limit 1")
        return any(self._is_empty[rows] for rows in model.requires)
