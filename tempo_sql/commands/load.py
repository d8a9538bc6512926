"""`load`: read files, URLs, queries or data frames into the warehouse."""

import dataclasses
import tempfile
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Unpack

from msgspec import Struct, field
from msgspec.structs import replace

from tempo_sql.commands.load_summary import summarize
from tempo_sql.commands.loadable import Loadable
from tempo_sql.commands.pending import Source
from tempo_sql.commands.reader import Reader
from tempo_sql.commands.request import Request, requested
from tempo_sql.commands.run import Applied, Change, Run
from tempo_sql.commands.run_result import RunResult
from tempo_sql.commands.sync import sync
from tempo_sql.commands.upgrade import read_upgraded
from tempo_sql.config import edits
from tempo_sql.config.inputs import Input
from tempo_sql.config.read_options import ReadKeywords
from tempo_sql.config.tempo_toml import Config, read_config
from tempo_sql.database.connection import Connection
from tempo_sql.progress import Progress, quietly
from tempo_sql.sources.fetched import Fetched
from tempo_sql.sources.web.pacing import Patience
from tempo_sql.store.inputs import is_overruled, next_delivery
from tempo_sql.store.state import Stored
from tempo_sql.store.verdicts import Accepted
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS, Folder, Warehouse


def load(
    paths: Loadable | None = None,
    *,
    sql: str | None = None,
    from_: str | None = None,
    warehouse: Folder = None,
    source: str | None = None,
    dry_run: bool = False,
    accept: bool | str | Collection[str] = False,
    wait: float = DEFAULT_WAIT_SECONDS,
    progress: Progress = quietly,
    **options: Unpack[ReadKeywords],
) -> RunResult:
    """Read `paths`, note them in tempo.toml, and compute everything. An error changes nothing.

    In place of paths, give a plain table: a data frame, or `sql` that returns one on DuckDB or on
    the PostgreSQL server `from_`. `options` are the command's flags, such as `population="SE"` or
    `filter={"sex": "women"}`. With `dry_run`, only say how each file is understood, and by which
    recipe.

    A series that fails an audit is held back and named in the result's `failures`, while the others go
    ahead. `accept=True` lets in every change; a name, such as "office/North", that series whatever it is.
    """
    place = Warehouse.at(warehouse)
    request = requested(place, paths, sql, from_, source, options)
    if dry_run:
        return _dry_run(place, request, progress)
    with place.locked(wait):
        config, stored, _ = read_upgraded(place)
        run = Run(place, config.settings, "load", progress, accepted=Accepted.of(accept))
        loading = _Loading(run, request, config, stored)
        progress("Fetching")
        fresh = loading.not_yet_loaded()
        if not fresh and stored.is_current:
            return RunResult("unchanged", notes=loading.notes)
        change = Change("load", lambda draft: loading.apply(draft, fresh))
        result = run.commit(
            [change], lambda: edits.with_inputs(place.config, loading.entries), summarize
        )
        return dataclasses.replace(result, recipes=loading.recipes)


class _Loading(Struct):
    run: Run
    request: Request
    config: Config
    stored: Stored
    notes: list[str] = field(default_factory=list)
    entries: dict[str, list[Input]] = field(default_factory=dict)  # of each source that changes
    recipes: dict[str, str] = field(default_factory=dict)
    _former: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.request = self.request.as_spelt_in(self.config)
        self.notes += self.request.notes
        # Where each input went that was given no source.
        self._former = {
            key: name
            for name in self.config.sources
            for key, known in self._source(name).known.items()
            if known.default_source == name
        }

    def not_yet_loaded(self) -> list[Fetched]:
        fresh = []
        for fetched in self.request.fetch(self.run.warehouse.downloads, self.run.patience):
            if self._is_loaded(fetched):
                self.notes.append(
                    f"{self.request.name_of(fetched.input)} is already loaded, and unchanged."
                )
            else:
                fresh.append(fetched)
        return fresh

    def apply(self, draft: Connection, fresh: Sequence[Fetched]) -> Applied:
        run, request = self.run, self.request
        reader = Reader(run.warehouse, run.progress, True, request.recipe, self._former)
        run.inputs = []
        applied = sync(draft, reader, request.source if fresh else None, fresh, self._entries_with)
        if len(fresh) == len(request.inputs) and not reader.has_read:
            raise reader.nothing_in(", ".join(item.shown for item in request.inputs))
        self.recipes = reader.recipes
        return replace(
            applied, notes=self.notes + applied.notes, files=applied.files | request.files
        )

    def _entries_with(self, source: str, read: list[Fetched]) -> list[Input]:
        """A source's entries, with those that were read as its newest."""
        self.run.inputs += [fetched.for_the_record(source) for fetched in read]
        keys = {fetched.input.key for fetched in read}
        others = [item for item in self._source(source).inputs if item.key not in keys]
        delivery = next_delivery(others) if len(read) > 1 else None
        self.entries[source] = [
            *others,
            *(dataclasses.replace(f.input, delivery=delivery) for f in read),
        ]
        return self.entries[source]

    def _source(self, name: str) -> Source:
        return Source.of(self.run.warehouse, name, self.config.sources.get(name, ()), self.stored)

    def _is_loaded(self, fetched: Fetched) -> bool:
        item = fetched.input
        source = self._source(self.request.source or self._former.get(item.key) or "")
        is_due = self.request.recipe or source.name in self.stored.held_back
        if is_due or item not in source.inputs or not source.holds(fetched):
            return False
        if all(
            other in self.request.inputs for other in source.inputs[source.inputs.index(item) :]
        ):
            return True
        with self.run.warehouse.read() as connection:
            return not is_overruled(connection, source.name, item.key)


def _dry_run(place: Warehouse, request: Request, progress: Progress) -> RunResult:
    config = read_config(place.config)
    request = request.as_spelt_in(config)
    former = {item.key: name for name, inputs in config.sources.items() for item in inputs}
    reader = Reader(place, progress, True, request.recipe, former, is_trial=True)
    patience = Patience(config.settings.download_wait_minutes, progress)
    queries: dict[str, str] = {}
    with tempfile.TemporaryDirectory() as downloads:
        for fetched in request.fetch(Path(downloads), patience):
            for read in reader.read(fetched, request.source):
                monthly = [] if read.reading.monthly is None else [read.reading.monthly]
                tables = [*read.reading.facts, *monthly]
                codes = [
                    code for rows in tables for code in rows["population"].unique().to_pylist()
                ]
                reader.describe(read, list(dict.fromkeys(codes)))
                queries |= {read.file: read.reading.query} if read.reading.query else {}
    if not reader.has_read:
        raise reader.nothing_in(", ".join(item.shown for item in request.inputs))
    return RunResult("unchanged", notes=reader.notes(), recipes=reader.recipes, queries=queries)
