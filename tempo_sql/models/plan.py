"""The models, ordered and typed. Parsing them costs more than a load, so the plan is cached."""

import contextlib
from collections.abc import Set
from functools import cache

import msgspec
from msgspec import Struct

from tempo_sql.database import resources
from tempo_sql.files.atomic import write_whole
from tempo_sql.models.model import SERIES, Model, Scope


class Stage(Struct, frozen=True):
    """Models that run together, and read those of earlier stages as they are stored."""

    scope: Scope
    models: list[Model]  # in build order


class Plan(Struct, frozen=True):
    models: list[Model]  # in build order
    types: dict[str, dict[str, str]]  # each column's SQL type, for models and stored tables

    @property
    def results(self) -> list[Model]:
        return [model for model in self.models if model.is_result]

    @property
    def stored(self) -> list[Model]:
        return [model for model in self.models if model.is_stored]

    @property
    def stored_inputs(self) -> set[str]:
        """What the models read that is no model."""
        names = {model.name for model in self.models}
        return {name for model in self.models for name in model.inputs} - names

    @property
    def views(self) -> list[Model]:
        """The unstored models that any client can run: pure SQL over what the file holds."""
        held = self.stored_inputs | {model.name for model in self.stored}
        views = []
        for model in self.models:
            is_left_out = model.is_stored or model.calls_udf or model.is_build_only
            if not is_left_out and held.issuperset(model.inputs):
                held.add(model.name)
                views.append(model)
        return views

    def stage(self, *scopes: Scope, before_series: bool = False) -> Stage:
        """The stored models of these scopes, with the steps that lead to them, to be run by the first.

        Those over a source run before the models by series if these read them, and otherwise after.
        """
        series = {model.name for model in self.stored if model.scope == SERIES}
        earlier = {m.name for m in self.leading_to(series) if m.is_over_source}
        made = {
            m.name
            for m in self.stored
            if m.scope in scopes and (m.name in earlier) == before_series
        }
        return Stage(scopes[0], self.leading_to(made, {model.name for model in self.stored} - made))

    def leading_to(self, names: Set[str], given: Set[str] = frozenset()) -> list[Model]:
        """The named models and all that they read, short of those `given`, in build order."""
        needed = set(names)
        for model in reversed(self.models):
            if model.name in needed:
                needed.update(set(model.inputs) - given)
        return [model for model in self.models if model.name in needed]

    def create_stored(self, model: Model) -> str:
        """Return the statement that makes its table. Naming compressions saves trying them all.

        Rows are stored in the order of their key, so all its columns but the last come in runs.
        """
        in_runs = {
            column: f"{kind} using compression rle"
            for column, kind in self.types[model.name].items()
            if kind in ("BOOLEAN", "INTEGER") and [column] != model.key[-1:]
        }
        enums = dict.fromkeys(SERIES if model.is_compact else (), "enum('') using compression rle")
        return f"create table {model.storage} ({self.columns(model.name, **in_runs, **enums)})"

    def columns(self, name: str, /, **other_types: str) -> str:
        """Return a table's columns with their types, as `create table` takes them."""
        return ", ".join(
            f'"{column}" {other_types.get(column, kind)}'
            for column, kind in self.types[name].items()
        )


@cache
def current_plan() -> Plan:
    file = resources.cache_folder() / "plan.json"
    with contextlib.suppress(OSError, msgspec.DecodeError):
        return msgspec.json.decode(file.read_bytes(), type=Plan)

    from tempo_sql.models.planning import make_plan

    plan = Plan(*make_plan(resources.SQL))
    with contextlib.suppress(OSError):  # without a cache it is only slower
        file.parent.mkdir(parents=True, exist_ok=True)
        write_whole(file, msgspec.json.encode(plan))
    return plan
