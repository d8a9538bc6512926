"""Finds the models and orders them by what they read."""

import graphlib
from collections.abc import Collection
from pathlib import Path

from tempo_sql.errors import TempoError
from tempo_sql.models.indicators import without_notes
from tempo_sql.models.long_tables import long_tables
from tempo_sql.models.model import Model
from tempo_sql.models.parsing import parse_model

_NOT_MODELS = {"audits", "histories", "macros", "precedence"}


def read_models(folder: Path, roots: Collection[str], udf_names: Collection[str]) -> list[Model]:
    """The models in build order. A folder is a schema, and `results` is schema main."""
    models = {}
    for file in sorted(folder.glob("*/*.sql")):
        subject = file.parent.name
        if subject not in _NOT_MODELS:
            name = f"{'main' if subject == 'results' else subject}.{file.stem}"
            label = f"sql/{subject}/{file.name}"
            models[name] = parse_model(name, label, file.read_text("utf-8"), udf_names)
    if "main.period_indicators" in models:
        for name, sql in long_tables(models).items():
            models[name] = parse_model(name, "tempo_sql/models/long_tables.py", sql, udf_names)

    for model in models.values():
        if unknown := [name for name in model.inputs if name not in models and name not in roots]:
            raise TempoError(
                f"{model.file}: reads {unknown[0]}, which is neither a model nor a stored table. "
                "Check its name."
            )
    sorter = graphlib.TopologicalSorter({name: model.inputs for name, model in models.items()})
    try:
        return [without_notes(models[name]) for name in sorter.static_order() if name in models]
    except graphlib.CycleError as error:
        cycle = " -> ".join(models[name].file for name in error.args[1])
        raise TempoError(f"{cycle}: these models read each other in a cycle. Break it.") from None
