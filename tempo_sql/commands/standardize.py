"""`standardize`: the TFR standardized for chosen factors, from cells or birth histories."""

import dataclasses
import hashlib
import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import asdict

from tempo_sql.commands.loadable import OWN_SOURCE, Frame, LazyFrame
from tempo_sql.commands.run import Applied, Change, Run, analysis_label
from tempo_sql.commands.run_result import RunResult
from tempo_sql.commands.upgrade import read_upgraded
from tempo_sql.config import edits
from tempo_sql.config.analysis_options import PATH_OPTIONS, Analysis
from tempo_sql.config.tempo_toml import analysis_from
from tempo_sql.database.connection import Connection, column
from tempo_sql.errors import TempoError
from tempo_sql.files.listing import content_hash
from tempo_sql.progress import Progress, quietly
from tempo_sql.store import analyses
from tempo_sql.store.state import StoredAnalysis
from tempo_sql.store.verdicts import Accepted
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS, Folder, Warehouse

if TYPE_CHECKING:
    from tempo_sql.standardization.stored_rows import Tabulation

_FIT_WARNING = (
    "select 'Warning: ' || fit_warning from analyses where analysis = ? and fit_warning is not null"
)


def standardize(
    path: str | os.PathLike[str] | Frame | LazyFrame,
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

    `path`, `births` and `spells` may be data frames. Those are not saved, so such an analysis is
    left out of tempo.toml, and a refresh does not read it again. Its default name is "own".
    """
    analysis = _analysis({**options, "path": path})
    default = Path(analysis.location).name.partition(".")[0]
    default = OWN_SOURCE if analysis.location in analysis.frames else default
    chosen = default if name is None else name.strip()
    if not chosen:
        raise TempoError("The analysis needs a name. Give one with --name.")
    if dry_run:
        from tempo_sql.standardization.tabulation import preview

        return RunResult("unchanged", notes=[*preview(analysis, progress), "Nothing was stored."])

    place = Warehouse.at(warehouse)
    with place.locked(wait):
        config, stored, _ = read_upgraded(place)
        present = as_stored(analysis)
        noted = None if analysis.frames else analysis
        is_known = (stored.analyses.get(chosen), config.analyses.get(chosen)) == (present, noted)
        if is_known and stored.is_current:
            notes = [f"Analysis {chosen} is already computed, and unchanged."]
            result = RunResult("unchanged", notes=notes, analyses=[chosen])
        else:
            run = Run(place, config.settings, "standardize", progress, accepted=Accepted([chosen]))
            result = run.commit(
                [reading(run, chosen, analysis, present)],
                lambda: (
                    edits.with_analysis(place.config, chosen, noted)
                    if noted
                    else edits.without(place.config, "analyses", chosen)
                ),
            )
        with place.read() as connection:
            result.notes.extend(column(connection, _FIT_WARNING, [chosen]))
        return result


def _analysis(entry: dict[str, Any]) -> Analysis:
    names, frames = {}, {}
    for key in ("path", *PATH_OPTIONS):
        if isinstance(entry.get(key), Frame | LazyFrame):
            from tempo_sql.sources.frames import records_as_file

            names[key] = "the frame" if key == "path" else f"the frame of {key}"
            frames[names[key]] = records_as_file(names[key], entry[key])
    if isinstance(entry["path"], os.PathLike):
        entry["path"] = os.fspath(entry["path"])
    try:
        found = analysis_from(entry | names, Path.cwd())
    except ValueError as error:
        raise TempoError(f"{error}.") from None
    location = names.pop("path", found.location)
    return Analysis(location, dataclasses.replace(found.options, **names), frames)  # type: ignore[arg-type]


def as_stored(analysis: Analysis) -> StoredAnalysis:
    """What the warehouse would remember of it, if its files were read now."""
    hashes = " ".join(
        hashlib.sha256(analysis.frames[file]).hexdigest()
        if file in analysis.frames
        else content_hash(Path(file))
        for file in analysis.files
    )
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
    facts = {**asdict(origin), **vars(tabulation), "notes": "\n".join(tabulation.notes)}
    analyses.replace(draft, name, facts, facts.pop("tables"))
    return Applied(notes=tabulation.notes, analyses=[name])
