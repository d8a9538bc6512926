"""`refresh`: read again what changed, compute, audit, and swap the result in."""

import contextlib
import tempfile
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from tempo_sql.commands import standardize
from tempo_sql.commands.pending import Source
from tempo_sql.commands.publish import publish_if_due
from tempo_sql.commands.run import Applied, Change, Run, analysis_label
from tempo_sql.commands.run_result import RunResult
from tempo_sql.commands.upgrade import read_upgraded
from tempo_sql.config.analysis_options import Analysis
from tempo_sql.config.settings import Settings
from tempo_sql.config.tempo_toml import Config, read_config
from tempo_sql.database.connection import Connection, column
from tempo_sql.errors import TempoError, loggable
from tempo_sql.progress import Progress, quietly
from tempo_sql.sources.fetched import Fetched
from tempo_sql.store import last_refresh
from tempo_sql.store.state import Stored, StoredAnalysis, read_stored
from tempo_sql.store.verdicts import Accepted
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS, Folder, Warehouse


def refresh(
    *,
    warehouse: Folder = None,
    force: bool = False,
    dry_run: bool = False,
    accept: Collection[str] = (),
    wait: float = DEFAULT_WAIT_SECONDS,
    progress: Progress = quietly,
) -> RunResult:
    """Bring the warehouse up to date with tempo.toml and the inputs it names.

    A series that fails an audit, or a source or analysis that cannot be read, keeps its last good
    data and is named in the result's `failures`, while the others go ahead. `accept` names what to
    let in: "SOURCE/POPULATION" for a series, or "SOURCE" for all changes but figures that cannot be.
    With `dry_run`, only say what would change and which audits would fail.
    """
    place = Warehouse.at(warehouse)
    if not place.exists():
        raise TempoError(
            f"There is no warehouse in {place.folder}. Check --warehouse, or start one with "
            "`tempo-sql load PATH`."
        )
    run = Run(place, Settings(), "refresh", progress, force, Accepted.of(accept), dry_run=dry_run)
    if dry_run:
        config = read_config(place.config)
        with tempfile.TemporaryDirectory() as downloads:
            return _refresh(run, config, read_stored(place, config.settings), Path(downloads))
    with last_refresh.locked_and_noted(place, wait) as noted:
        try:
            config, stored, upgraded = read_upgraded(place)
            result = _refresh(run, config, stored, place.downloads)
            if upgraded and result.outcome == "unchanged":
                result = replace(upgraded, notes=upgraded.notes + result.notes)
            result = publish_if_due(place, result, wait, progress)
        except TempoError as error:
            # Whatever stopped the run may stop this too; the first error is the one to report.
            with contextlib.suppress(TempoError):
                if place.database.exists():
                    run.record_failure(loggable(error))
            raise
        # Whether PostgreSQL is behind is asked of it, since a publish by hand mends that.
        failed = (f"{name}: {why}" for name, why in result.failures.items() if name != "publish")
        noted.failure = next(failed, None)
        return result


def _refresh(run: Run, config: Config, stored: Stored, downloads: Path) -> RunResult:
    names = [*config.sources, *config.analyses]
    for name in run.accepted.names:
        if name not in names and not name.startswith(tuple(f"{s}/" for s in config.sources)):
            cause = f"--accept {name} names no source or analysis"
            raise TempoError(f"{cause}. tempo.toml has: {', '.join(names) or 'none'}.")
    run.settings = config.settings
    run.independent = [*config.sources, *map(analysis_label, config.analyses)]
    run.stored = [*stored.inputs, *map(analysis_label, stored.analyses)]

    changes = []
    for name, inputs in config.sources.items():
        source = Source.of(run.warehouse, name, inputs, stored)
        changes += _source_changes(run, source, downloads, stored.held_back.get(name, ()))
    for name, analysis in config.analyses.items():
        changes += _analysis_changes(run, name, analysis, stored.analyses.get(name))
    warnings = stored.orphan_notes(config.sources)
    if not run.independent and not run.warehouse.database.exists():
        warnings.append(f"{run.warehouse.config} names no source. Is this the right --warehouse?")
    has_work = changes or run.failures or run.force or stored.needs_run
    result = RunResult("unchanged")
    if has_work:
        result = run.commit(changes)
    warnings += _unused_scenarios(run)
    result.notes.extend(f"Warning: {warning}" for warning in warnings)
    return result


def _unused_scenarios(run: Run) -> list[str]:
    if not run.settings.scenarios or run.dry_run or not run.warehouse.database.exists():
        return []
    with run.warehouse.read() as connection:
        used = column(connection, "select distinct scenario from period_forecasts")
    return [
        f"The scenario {name} applies to no series. Check its source and population, which needs "
        "ten unbroken years."
        for name in run.settings.scenarios
        if name not in used
    ]


def _analysis_changes(
    run: Run, name: str, analysis: Analysis, known: StoredAnalysis | None
) -> list[Change]:
    run.progress(f"Checking {name}")
    try:
        present = standardize.as_stored(analysis)
    except TempoError as error:
        run.fail(analysis_label(name), error)
        run.inputs.append({"analysis": name, "location": analysis.location, "sha256": None})
        return []
    return (
        [standardize.reading(run, name, analysis, present)] if run.force or present != known else []
    )


def _source_changes(
    run: Run, source: Source, downloads: Path, held: Collection[str]
) -> list[Change]:
    run.progress(f"Checking {source.name}")
    changed: list[Fetched] = []
    try:
        for item in source.inputs:
            fetched = source.fetch(
                item, downloads, run.patience, force=run.force, is_held_back=bool(held)
            )
            if fetched and (run.force or not source.holds(fetched)):
                changed.append(fetched)
    except (TempoError, OSError) as error:
        run.fail(source.name, error)
        run.inputs.append({"source": source.name, "location": item.shown, "sha256": None})
        return []
    is_accepted = bool(held) and run.accepted.concerns(source.name)
    if not source.inputs or (not changed and not is_accepted and source.has_same_entries()):
        return []
    run.inputs += [item.for_the_record(source.name) for item in changed]
    return [Change(source.name, partial(_sync, run, source, changed))]


def _sync(run: Run, source: Source, changed: Sequence[Fetched], draft: Connection) -> Applied:
    # These bring numpy and pyarrow, which a refresh with nothing to do must not wait for.
    from tempo_sql.commands.reader import Reader
    from tempo_sql.commands.sync import sync
    from tempo_sql.store.deliveries import drop_inputs

    drop_inputs(draft, source.name, but=[item.key for item in source.inputs])
    reader = Reader(run.warehouse, run.progress)
    return sync(draft, reader, source.name, changed, lambda *_: source.inputs)
