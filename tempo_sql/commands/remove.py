"""`remove`: drop a source or an analysis."""

import contextlib
from typing import Literal

from tempo_sql.commands.run import Applied, Change, Run
from tempo_sql.commands.run_result import RunResult
from tempo_sql.commands.upgrade import upgrade
from tempo_sql.config import edits
from tempo_sql.config.tempo_toml import read_config
from tempo_sql.database.connection import Connection, column
from tempo_sql.errors import TempoError
from tempo_sql.progress import Progress, quietly
from tempo_sql.store import analyses, deliveries
from tempo_sql.store.recipes import KeptRecipes
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS, Folder, Warehouse


def remove(
    name: str,
    *,
    kind: Literal["source", "analysis"] | None = None,
    warehouse: Folder = None,
    wait: float = DEFAULT_WAIT_SECONDS,
    progress: Progress = quietly,
) -> RunResult:
    """Drop a source or an analysis: its data, results and entries in tempo.toml.

    Its files, edited recipes and history stay. `kind` says which is meant, where the two share a name.
    """
    place = Warehouse.at(warehouse)
    if not place.exists():
        raise TempoError(f"There is no warehouse in {place.folder}. Check --warehouse.")
    with place.locked(wait):
        upgrade(place)
        config = read_config(place.config)
        section = "sources"

        def apply(draft: Connection) -> Applied:
            nonlocal section
            known = {
                "source": {*column(draft, "select source from source_files"), *config.sources},
                "analysis": {*analyses.names(draft), *config.analyses},
            }
            if _kind_of(name, {kind: known[kind]} if kind else known) == "analysis":
                section = "analyses"
                analyses.drop(draft, name)
                return Applied(notes=[f"Removed analysis {name}."], analyses=[name])
            deliveries.drop_source(draft, name)
            removed = Applied([name], [f"Removed {name}."])
            for item in config.sources.get(name, ()):
                with contextlib.suppress(TempoError):  # a recipe that is gone needs no removing
                    removed.files |= KeptRecipes(place, name, item).proposals_to_delete()
            return removed

        run = Run(place, config.settings, "remove", progress, is_audited=False)
        return run.commit([Change(name, apply)], lambda: edits.without(place.config, section, name))


def _kind_of(name: str, known: dict[str, set[str]]) -> str:
    kinds = [kind for kind, names in known.items() if name in names]
    if len(kinds) > 1:
        raise TempoError(f"'{name}' is both a source and an analysis. Say which with --kind.")
    if not kinds:
        sought = " or ".join(kind for kind, names in known.items() if names) or next(iter(known))
        loaded = ", ".join(sorted(set().union(*known.values()))) or "nothing"
        raise TempoError(f"There is no {sought} '{name}'. Loaded: {loaded}.")
    return kinds[0]
