"""Orders models by what they read, and finds those that cannot run."""

import graphlib
from collections.abc import Iterable, Set

from tempo_sql.database.messages import suggestion
from tempo_sql.errors import InputError
from tempo_sql.models.model import Model


def in_build_order(
    models: Iterable[Model], given: Set[str]
) -> tuple[list[Model], list[InputError]]:
    """Return the sound models, and the faults of those that read themselves or something unknown.

    `given` is what they may read besides each other.
    """
    sound, faults = {model.name.lower(): model for model in models}, []
    known = given | sound.keys()
    for name, model in list(sound.items()):
        if unknown := [other for other in model.inputs if other not in known]:
            faults.append(_unknown_input(sound.pop(name).file, unknown[0], known))
    while True:
        sorter = graphlib.TopologicalSorter({name: model.inputs for name, model in sound.items()})
        try:
            return [sound[name] for name in sorter.static_order() if name in sound], faults
        except graphlib.CycleError as error:
            files = [sound[name].file for name in error.args[1]]
            cause = f"reads itself ({' <- '.join(files)})"
            for name in error.args[1][:-1]:
                faults.append(InputError(sound.pop(name).file, cause, "Break the cycle"))


def _unknown_input(file: str, name: str, known: Set[str]) -> InputError:
    schema, _, table = name.partition(".")
    tables = [other.partition(".")[2] for other in known if other.startswith(f"{schema}.")]
    if not tables:
        cause, remedy = "which is not public", "Read the tables of schema main"
    elif name.endswith("()"):
        cause = "whose rows could change unnoticed"
        remedy = "Read the public tables, and put a lookup in a model of its own, as VALUES"
    else:
        cause, remedy = "which is neither a public table nor a model", suggestion(table, tables)
    return InputError(file, f"reads {name.removeprefix('main.')}, {cause}", remedy.rstrip("."))
