"""`status`: what is loaded, and how fresh it is."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from tempo_sql.commands.pending import Source
from tempo_sql.commands.publish import publish_problems
from tempo_sql.commands.run import analysis_label
from tempo_sql.commands.standardize import as_stored
from tempo_sql.config.analysis_options import Analysis
from tempo_sql.config.tempo_toml import read_config
from tempo_sql.database import migrations
from tempo_sql.database.connection import Connection, has_table, scalar
from tempo_sql.errors import TempoError
from tempo_sql.files.secrets import redacted
from tempo_sql.store import last_refresh, scrubbing, state
from tempo_sql.store.state import IS_STALE, StoredAnalysis, read_built, read_stored, stale_before
from tempo_sql.store.warehouse import Folder, Warehouse

_SOURCES = f"""
select
    source, count(*), min(first_year), max(last_year), max(released_on)::varchar, changed_at,
    {IS_STALE},
    coalesce(list(population order by population) filter (awaits = 'births'), []),
    coalesce(list(population order by population) filter (awaits = 'exposure'), [])
from populations inner join store.sources using (source)
group by source, changed_at
order by source
"""

_ANALYSES = """
select analysis, file, first_year, last_year, shown.baseline, converged, changed_at
from analyses as shown inner join store.analyses using (analysis)
order by analysis
"""

_ESTIMATES = """
select source, population, year, tfr, tfr_lower, tfr_upper, months_observed, flags
from tfr_estimates
where tfr is not null
qualify year = max(year) over (partition by source, population)
order by source, population
"""


@dataclass(frozen=True)
class SourceStatus:
    source: str
    populations: int
    first_year: int | None
    last_year: int | None
    released_on: str | None
    changed_at: datetime  # when its figures last changed here, in UTC
    is_stale: bool
    awaits_births: list[str]  # populations
    awaits_exposure: list[str]


@dataclass(frozen=True)
class AnalysisStatus:
    analysis: str
    file: str | None  # None if it is simulated
    first_year: int
    last_year: int
    baseline: str
    converged: bool
    changed_at: datetime  # when it was last read, in UTC


@dataclass(frozen=True)
class Estimate:
    """A series' latest row of `tfr_estimates`."""

    source: str
    population: str
    year: int
    tfr: float
    tfr_lower: float | None
    tfr_upper: float | None
    months_observed: int
    flags: str | None


@dataclass(frozen=True)
class Status:
    warehouse: Path
    sources: list[SourceStatus] = field(default_factory=list)
    last_run: dict[str, Any] | None = None  # its row of `refresh_runs`
    problems: list[str] = field(default_factory=list)  # why the data are not to be trusted as fresh
    analyses: list[AnalysisStatus] = field(default_factory=list)
    refreshed_at: datetime | None = None  # when a refresh last succeeded, idle or not, in UTC
    estimates: list[Estimate] = field(default_factory=list)


def status(
    *,
    warehouse: Folder = None,
    max_age_days: float | None = None,
    max_refresh_hours: float | None = None,
) -> Status:
    """Describe the warehouse, without writing to it. It asks only the `[publish]` target.

    `max_age_days` overrides the setting `stale_after_days`. With `max_refresh_hours`, it is a
    problem if no refresh has succeeded within so many hours.
    """
    place = Warehouse.at(warehouse)
    config = read_config(place.config)
    stored = read_stored(place, config.settings)
    problems = [
        f"{source}: {problem}"
        for source, inputs in config.sources.items()
        for problem in Source.of(place, source, inputs, stored).problems()
    ]
    problems += [
        f"{analysis_label(name)}: {problem}"
        for name, analysis in config.analyses.items()
        if (problem := _analysis_problem(analysis, stored.analyses.get(name)))
    ]
    problems += stored.orphan_notes(config.sources)
    problems += [
        f"{source}/{population} is held back: {hold.message}"
        for source, held in stored.held_back.items()
        for population, hold in held.items()
    ]
    nothing = "Nothing is loaded. Run `tempo-sql load PATH`, or `tempo-sql demo`."
    if not place.database.exists():
        return Status(place.folder, problems=problems or [nothing])
    problems += publish_problems(place, config.publish)
    if not stored.is_current:
        problems.append(
            "The settings or tempo_sql changed since the last build. Run `tempo-sql refresh`."
        )

    days = config.settings.stale_after_days if max_age_days is None else max_age_days
    with place.read() as connection:
        if not (has_table(connection, "populations") and has_table(connection, "refresh_runs")):
            return Status(place.folder, problems=problems)
        problems += read_built(connection).problems(place)
        rows = connection.execute(_SOURCES, [stale_before(days)]).fetchall()
        fitted = connection.execute(_ANALYSES).fetchall() if stored.analyses else []
        has_estimates = has_table(connection, "tfr_estimates")  # not in an earlier format
        estimates = connection.execute(_ESTIMATES).fetchall() if has_estimates else []
        last_run = _last_run(connection, "%")
        refresh = _last_refresh(place, connection)
    sources = [SourceStatus(*row) for row in rows]
    problems += [
        f"{source.source} is stale: its figures have not changed for over {days:g} days."
        for source in sources
        if source.is_stale
    ]
    problems += _refresh_problems(refresh, max_refresh_hours)
    return Status(
        place.folder,
        sources,
        last_run,
        problems or ([] if sources or fitted else [nothing]),
        [AnalysisStatus(*row) for row in fitted],
        refresh.succeeded_at,
        [Estimate(*row) for row in estimates],
    )


def _last_refresh(place: Warehouse, connection: Connection) -> last_refresh.LastRefresh:
    """By its note; or by `refresh_runs`, for a database that came without one."""
    note, run = last_refresh.read(place), _last_run(connection, "refresh")
    if run and run["outcome"] != "done":
        note.failure = note.failure or run["message"].splitlines()[0]
    note.succeeded_at = note.succeeded_at or scalar(
        connection,
        "select max(finished_at) from refresh_runs where command = 'refresh' and outcome = 'done'",
    )
    return note


def _refresh_problems(refresh: last_refresh.LastRefresh, max_hours: float | None) -> list[str]:
    problems = [f"The last refresh failed. {refresh.failure}"] if refresh.failure else []
    at = refresh.succeeded_at
    if max_hours is not None and (at is None or state.now() - at > timedelta(hours=max_hours)):
        since = f"since {at:%Y-%m-%d %H:%M} UTC, over {max_hours:g} hours ago" if at else "yet"
        problems.append(f"No refresh has succeeded {since}. Check the job that runs it.")
    return problems


def _analysis_problem(analysis: Analysis, known: StoredAnalysis | None) -> str | None:
    try:
        is_current = as_stored(analysis) == known
    except TempoError as error:
        return str(error)
    return (
        None
        if is_current
        else "its files or options are new or have changed. Run `tempo-sql refresh`."
    )


def _last_run(connection: Connection, command: str) -> dict[str, Any] | None:
    run: dict[str, Any] | None = scalar(
        connection,
        """select {run_id: run_id, command: command, finished_at: finished_at, outcome: outcome,
            rows_changed: rows_changed, message: message}
        from refresh_runs where command like ? order by run_id desc limit 1""",
        [command],
    )
    if run and scrubbing.is_needed(migrations.level(connection)):  # until its first write
        message = run["message"]
        run["message"] = redacted(
            message if run["outcome"] == "done" else scrubbing.without_records(message)
        )
    return run
