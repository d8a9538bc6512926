"""`standardize`: the TFR standardized for chosen factors, from cells or birth histories."""

import dataclasses
import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tempo_sql.commands.run import Applied, Change, Run, RunResult, analysis_label
from tempo_sql.config import edits
from tempo_sql.config.analysis_options import Analysis
from tempo_sql.config.tempo_toml import analysis_from, read_config
from tempo_sql.database.connection import Connection, column
from tempo_sql.errors import TempoError
from tempo_sql.files.listing import content_hash
from tempo_sql.progress import Progress, quietly
from tempo_sql.store import analyses
from tempo_sql.store.state import StoredAnalysis, read_stored
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS, Folder, Warehouse

if TYPE_CHECKING:
    from tempo_sql.standardization.stored_rows import Tabulation

_FIT_WARNING = (
    "select 'Warning: ' || fit_warning from analyses where analysis = ? and fit_warning is not null"
)


def standardize(
    path: str | os.PathLike[str],
    *,
    name: str | None = None,
    dry_run: bool = False,
    warehouse: Folder = None,
    wait: float = DEFAULT_WAIT_SECONDS,
    progress: Progress = quietly,
    **options: Any,
) -> RunResult:
    """Fit Hoem and Mureşan's model to a file, and keep the results under `name`.

    `options` are the command's flags, such as `factors=["education"]` or
    `baseline={"education": "low"}`. The analysis replaces one of the same name, and is noted in
    tempo.toml. Only aggregates are stored, and a failure changes nothing. With `dry_run`, only say
    how the files are understood.
    """
    try:
        analysis = analysis_from({**options, "path": os.fspath(path)}, Path.cwd())
    except ValueError as error:
        raise TempoError(f"{error}.") from None
    chosen = Path(analysis.location).name.partition(".")[0] if name is None else name.strip()
    if not chosen:
        raise TempoError("The analysis needs a name. Give one with --name.")
    if dry_run:
        from tempo_sql.standardization.tabulation import preview

        return RunResult("unchanged", notes=[*preview(analysis, progress), "Nothing was stored."])

    place = Warehouse.at(warehouse)
    with place.locked(wait):
        config = read_config(place.config)
        stored, present = read_stored(place, config.settings), as_stored(analysis)
        is_known = (stored.analyses.get(chosen), config.analyses.get(chosen)) == (present, analysis)
        if is_known and stored.is_current:
            notes = [f"Analysis {chosen} is already computed, and unchanged."]
            result = RunResult("unchanged", notes=notes, analyses=[chosen])
        else:
            run = Run(place, config.settings, "standardize", progress)
            result = run.commit(
                [reading(run, chosen, analysis, present)],
                lambda: edits.with_analysis(place.config, chosen, analysis),
            )
        with place.read() as connection:
            result.notes.extend(column(connection, _FIT_WARNING, [chosen]))
        return result


def as_stored(analysis: Analysis) -> StoredAnalysis:
    """What the warehouse would remember of it, if its files were read now."""
    hashes = " ".join(content_hash(Path(file)) for file in analysis.files)
    return StoredAnalysis(analysis.location, analysis.options.given(), hashes)


def reading(run: Run, name: str, analysis: Analysis, present: StoredAnalysis) -> Change:
    for file, digest in zip(analysis.files, str(present.content_hash).split(), strict=True):
        run.inputs.append({"analysis": name, "location": file, "sha256": digest})
    return Change(analysis_label(name), partial(_read, name, analysis, present, run.progress))


def _read(
    name: str, analysis: Analysis, present: StoredAnalysis, progress: Progress, draft: Connection
) -> Applied:
    from tempo_sql.standardization.tabulation import tabulate

    return store_analysis(draft, name, present, tabulate(analysis, progress))


def store_analysis(
    draft: Connection, name: str, origin: StoredAnalysis, tabulation: "Tabulation"
) -> Applied:
    facts = {**dataclasses.asdict(origin), **vars(tabulation), "notes": "\n".join(tabulation.notes)}
    analyses.replace(draft, name, facts, facts.pop("tables"))
    return Applied(notes=tabulation.notes, analyses=[name])
