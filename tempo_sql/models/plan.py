"""The models, ordered and typed. Parsing them costs more than a load, so the plan is cached."""

import contextlib
import dataclasses
import json
from functools import cache

from tempo_sql.database import resources
from tempo_sql.files.atomic import write_whole
from tempo_sql.models.model import Model, Scope


@dataclasses.dataclass(frozen=True)
class Plan:
    models: list[Model]  # in build order
    types: dict[str, dict[str, str]]  # each column's SQL type, for models and stored tables

    @property
    def results(self) -> list[Model]:
        return [model for model in self.models if model.is_result]

    @property
    def stored_inputs(self) -> set[str]:
        """What the models read that is no model."""
        names = {model.name for model in self.models}
        return {name for model in self.models for name in model.inputs} - names

    @property
    def views(self) -> list[Model]:
        """The steps that any client can run: pure SQL over what the file holds."""
        held = self.stored_inputs | {model.name for model in self.results}
        views = []
        for model in self.models:
            is_left_out = model.is_result or model.calls_udf or model.is_build_only
            if not is_left_out and held.issuperset(model.inputs):
                held.add(model.name)
                views.append(model)
        return views

    def models_for(self, *scopes: Scope) -> list[Model]:
        """The results of these scopes and the steps that lead to them, in build order.

        The results of other scopes are left out, since they are read as they are stored.
        """
        needed = {model.name for model in self.results if model.scope in scopes}
        stored = {model.name for model in self.results} - needed
        for model in reversed(self.models):
            if model.name in needed:
                needed.update(set(model.inputs) - stored)
        return [model for model in self.models if model.name in needed]

    def create_table(self, name: str, **other_types: str) -> str:
        columns = ", ".join(
            f'"{column}" {other_types.get(column, kind)}'
            for column, kind in self.types[name].items()
        )
        return f"create table {name} ({columns})"


@cache
def current_plan() -> Plan:
    file = resources.cache_folder() / "plan.json"
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        saved = json.loads(file.read_bytes())
        return Plan([Model(**model) for model in saved["models"]], saved["types"])

    from tempo_sql.models.planning import make_plan

    plan = Plan(*make_plan(resources.SQL))
    with contextlib.suppress(OSError):  # without a cache it is only slower
        file.parent.mkdir(parents=True, exist_ok=True)
        write_whole(file, json.dumps(dataclasses.asdict(plan)).encode())
    return plan
