"""The steps that run a stage's models on some members' rows alone, in a scratch copy of the warehouse."""

from collections.abc import Callable, Collection
from functools import partial
from operator import methodcaller

from tempo_sql.database.connection import CATALOG, ROWS_PER_GROUP, Connection, column, scalar
from tempo_sql.database.quoting import literal
from tempo_sql.models.model import SERIES, SOURCE, Model
from tempo_sql.models.plan import Plan, Stage
from tempo_sql.models.scheduling import Action, Step
from tempo_sql.store.effort import FEWEST_FACTS

# On few facts, planning costs more than the rows do. So under the first limit an inline model is kept like
# any other. Over the second, memory is what counts.
_FEW_FACTS, _MANY_FACTS = 30_000, 300_000
_OUTSIDE = methodcaller("execute", f"use {CATALOG}")


class Batch:
    """The members that have this `number` in the table `pending`, and `size` facts in all."""

    def __init__(
        self, connection: Connection, plan: Plan, stage: Stage, number: int, size: int
    ) -> None:
        self._plan, self._scope, self._models = plan, stage.scope, stage.models
        self._scratch = f"scratch_{number}"
        self._members = f"(from memory.main.pending where batch = {number})"
        self._size = size if stage.scope == SERIES else _FEW_FACTS  # other sizes count no facts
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
        self._tables: set[str] = set()
        self.end = f"{self._scratch} end"

    def steps(self, after: Collection[str], told: Callable[[], None]) -> dict[str, Step]:
        """Return its steps by name. They begin `after` those named, and call `told` first."""
        optimized, as_written = (
            methodcaller("execute", f"use {self._scratch}; pragma {state}_optimizer")
            for state in ("enable", "disable")
        )
        set_up = as_written if self._size < FEWEST_FACTS else optimized
        steps = {
            name: Step(partial(self._mirror, name), ["begin"], set_up=optimized)
            for name in self._read - {model.name for model in self._models}
        }
        for model in self._models:
            sql, needs, calls_udf = model.sql, model.inputs or ["begin"], model.calls_udf
            if model.name in self._read:
                steps[model.name] = Step(partial(self._make, model), needs, calls_udf, set_up)
                sql, needs, calls_udf = f"select * from {model.name}", [model.name], False
            if model.is_stored:
                save = partial(self._save, model, sql)
                steps[f"save {model.name}"] = Step(save, needs, calls_udf, set_up)
        if self._size > _MANY_FACTS:
            steps |= {f"drop {name}": self._dropping(name, steps, set_up) for name in self._read}
        own = f"{self._scratch} {{}}".format
        steps = {own(name): s._replace(needs=[*map(own, s.needs)]) for name, s in steps.items()}
        return steps | {
            own("begin"): Step(partial(self._begin, told), after, set_up=_OUTSIDE, is_urgent=True),
            self.end: Step(self._end, list(steps), set_up=_OUTSIDE, is_urgent=True),
        }

    def _dropping(self, name: str, steps: dict[str, Step], set_up: Action) -> Step:
        """Return the step that frees a table once all have read it, be it through a view."""
        views = {model.name for model in self._models if model.is_inline} & self._read
        readers = [other for other, step in steps.items() if name in step.needs]
        needs = [f"drop {other}" if other in views else other for other in readers]
        return Step(partial(self._drop, name), needs, set_up=set_up, is_urgent=True)

    def _begin(self, told: Callable[[], None], cursor: Connection) -> None:
        told()
        cursor.execute(f"attach ':memory:' as {self._scratch} (row_group_size {ROWS_PER_GROUP})")
        for key, enum in self._enums.items():
            values = f"select distinct {key} from {self._members}"
            if self._scope == SERIES:
                # Like the compact tables' enums, so that saving casts nothing.
                values += f" union select {key} from store.series union select ''"
            cursor.execute(f"create type {enum} as enum ({values} order by 1)")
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
        # A few series are cheaper to copy once than to pick out again for each model. A sole reader
        # picks them out itself, unless it runs with no optimizer and so would scan the whole table.
        readers = [model for model in self._models if stored in model.inputs]
        is_read_once = len(readers) == 1 and not readers[0].is_inline and self._size >= FEWEST_FACTS
        kind = "table" if keys and self._scope == SERIES and not is_read_once else "view"
        self._create(kind, stored, rows, cursor)

    def _make(self, model: Model, cursor: Connection) -> None:
        if self._is_skipped(model, cursor):
            columns = self._plan.columns(model.name, **self._enums)
            cursor.execute(f"create table {model.name} ({columns})")
        else:
            kind = "view" if model.is_inline and self._size >= _FEW_FACTS else "table"
            self._create(kind, model.name, model.sql, cursor)

    def _create(self, kind: str, name: str, sql: str, cursor: Connection) -> None:
        cursor.execute(f"create {kind} {name} as {sql}")
        if kind == "table":
            self._tables.add(name)

    def _drop(self, name: str, cursor: Connection) -> None:
        if name in self._tables:
            cursor.execute(f"drop table {name}")

    def _save(self, model: Model, sql: str, cursor: Connection) -> None:
        if not self._is_skipped(model, cursor):
            order = ", ".join(model.key) or ("all" if model.is_result else "source, population")
            cursor.execute(
                f"insert into {CATALOG}.{model.storage} select * from ({sql}\n) order by {order}"
            )

    def _is_skipped(self, model: Model, cursor: Connection) -> bool:
        for rows in set(model.requires) - set(self._is_empty):
            self._is_empty[rows] = not scalar(cursor, f"select 1 from {rows} limit 1")
        return any(self._is_empty[rows] for rows in model.requires)
