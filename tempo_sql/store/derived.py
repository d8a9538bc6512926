"""Runs the models of one scope, and stores their results: for chosen series, sources or analyses, or for
the whole warehouse.
"""

import contextlib
import os
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from tempo_sql.database.connection import CATALOG, Connection, column, first_row, scalar
from tempo_sql.models.model import SERIES, WAREHOUSE, Model
from tempo_sql.models.plan import Plan, Stage
from tempo_sql.models.scheduling import Step, run_in_order
from tempo_sql.progress import Progress, quietly
from tempo_sql.store.batches import Batch

# A scope's members are independent, so they are computed in batches that bound the memory.
_FACTS_PER_BATCH = 1_000_000
_THREADS = min(os.cpu_count() or 1, 4)
_SOLVERS = "register the solvers"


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
            m.name.lower(): Step(partial(save, m), m.inputs, m.calls_udf) for m in stage.models
        }
        _run(connection, stage, steps, threads=1)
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
        batch = Batch(connection, plan, stage, number, size)
        told = partial(progress, f"Computing indicators ({done * 100 // len(sizes)} %)")
        # A batch begins with a chain of steps that leaves cores idle, so two run at a time.
        steps |= batch.steps(ends[-2:-1], told)
        ends.append(batch.end)
    if steps:
        # The models over a source are mostly one chain, and so need DuckDB's own workers.
        with _set_for_batches(connection, busy_cores=_THREADS if stage.scope == SERIES else 1):
            _run(connection, stage, steps, _THREADS)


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
        if model.is_stored and model.storage in filled:
            connection.execute(
                f"delete from {model.storage} as old using memory.main.pending where {is_same}"
            )


@contextlib.contextmanager
def _set_for_batches(connection: Connection, busy_cores: int) -> Iterator[None]:
    """Keep DuckDB's own workers off the cores that our threads fill, and run joins as they are written.

    A query that is split up costs more, and the sizes of joins on many keys are badly guessed.
    """
    setting = "set threads = {}; set disabled_optimizers = '{}'".format
    threads, disabled = first_row(
        connection, "select current_setting('threads'), current_setting('disabled_optimizers')"
    )
    connection.execute(
        setting(max(threads - busy_cores + 1, 1), f"{disabled},join_order,build_side_probe_side")
    )
    yield
    connection.execute(setting(threads, disabled))


def _run(connection: Connection, stage: Stage, steps: Mapping[str, Step], threads: int) -> None:
    def register_solvers(_: Connection) -> None:
        from tempo_sql import udfs

        udfs.register_called(connection, "".join(m.sql for m in stage.models if m.calls_udf))

    steps = {
        name: step._replace(needs=[*step.needs, _SOLVERS]) if step.calls_udf else step
        for name, step in steps.items()
    }
    if any(step.calls_udf for step in steps.values()):
        # A step too, since the first models leave a core idle. Any sooner, it would hold them up.
        first = [name for name, step in steps.items() if not step.needs]
        steps[_SOLVERS] = Step(register_solvers, first, calls_udf=True)
    with contextlib.ExitStack() as stack:
        cursors = [stack.enter_context(connection.cursor()) for _ in range(threads)]
        run_in_order([c.execute(f"use {CATALOG}") for c in cursors], steps, Connection.interrupt)
