"""What the writing commands have in common: changes in, one audited swap out."""

import contextlib
import tempfile
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from msgspec import Struct, field

from tempo_sql.commands.own_models import with_own_models
from tempo_sql.commands.run_result import Outcome, RunResult
from tempo_sql.config.settings import Settings
from tempo_sql.database.connection import Connection
from tempo_sql.errors import OutOfMemoryError, TempoError, loggable, memory_watched
from tempo_sql.progress import Progress, quietly
from tempo_sql.sources.web.pacing import Patience
from tempo_sql.store import audits, effort, held_back, history, last_refresh, memberships, verdicts
from tempo_sql.store.audits import Offence
from tempo_sql.store.definitions import anchoring_anew, empty_database
from tempo_sql.store.held_back import Hold, Series
from tempo_sql.store.state import now
from tempo_sql.store.verdicts import Accepted
from tempo_sql.store.warehouse import Warehouse

_LAST_GOOD_DATA = "Its last good data are kept."


class Applied(Struct):
    """What a change did to a draft."""

    sources: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    analyses: list[str] = field(default_factory=list)
    # To save with it, such as recipes. None deletes a file.
    files: dict[Path, str | bytes | None] = field(default_factory=dict)
    series: set[Series] = field(default_factory=set)  # those in the inputs that were read

    def add(self, other: "Applied") -> None:
        self.sources += other.sources
        self.notes += other.notes
        self.analyses += other.analyses
        self.files |= other.files
        self.series |= other.series


class Change(Struct, frozen=True):
    name: str
    apply: Callable[[Connection], Applied]


class Run(Struct):
    """One run on a locked warehouse."""

    warehouse: Warehouse
    settings: Settings
    command: str
    progress: Progress = quietly
    force: bool = False
    accepted: Accepted = field(default_factory=Accepted)
    # A refresh goes on without what fails, and counts as failed only if all of these did.
    independent: Collection[str] | None = None
    stored: Collection[str] = ()  # those of them that have data to keep
    inputs: list[dict[str, str | None]] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    started_at: datetime = field(default_factory=now)
    dry_run: bool = False  # say what would happen; needs no lock, and leaves the folder alone
    is_audited: bool = True
    _held: dict[Series, Hold] = field(default_factory=dict)  # the series that have failed an audit

    @property
    def patience(self) -> Patience:
        return Patience(self.settings.download_wait_minutes, self.progress)

    def commit(
        self,
        changes: Sequence[Change],
        config: Callable[[], str | None] | None = None,
        summarize: Callable[[Connection, RunResult], Iterable[str]] = lambda *_: (),
    ) -> RunResult:
        """Apply the changes to a draft, compute, audit and swap it in.

        What fails an audit has left its mark on the draft, so the rest begins anew.
        """
        # These bring numpy and pyarrow, which a refresh with nothing to do must not wait for.
        from tempo_sql.readers import scratch
        from tempo_sql.store import build

        while True:
            with self._draft() as draft:
                left = [change for change in changes if change.name not in self.failures]
                effort.work_simply_if_small(draft)
                was_behind = bool(left) and build.catch_up(draft, self.settings, self.progress)
                audits.keep_files(draft)
                with anchoring_anew(draft), scratch.hosted_by(draft):
                    applied = self._apply(draft, left)
                effort.work_fully_if_large(draft)  # an analysis or held-back facts may make it so
                try:
                    with memory_watched():
                        series = build.bring_up_to_date(
                            draft,
                            self.settings,
                            applied.sources,
                            applied.analyses,
                            self.progress,
                            force=self.force,
                        )
                except OutOfMemoryError as error:
                    if self.independent is None or not applied.series:
                        raise
                    # The others may fit without the source that has most series to compute.
                    [(largest, _)] = Counter(source for source, _ in applied.series).most_common(1)
                    self.fail(largest, error)
                    continue
                if self.is_audited and not self._passes_audits(draft, applied):
                    continue
                result = self._record(draft, applied, build.EVERY_SERIES if was_behind else series)
                result = with_own_models(self.warehouse, draft, result, self.command, self.progress)
                if self.dry_run:
                    notes = [*result.notes, *history.describe_revisions(draft, result.run_id)]
                    return replace(result, run_id=None, notes=notes)
                result = replace(result, summary=list(summarize(draft, result)))
                self.progress("Saving")
                self.warehouse.swap(draft, config() if config else None, applied.files)
                last_refresh.set_room_aside(self.warehouse)
                return result

    def fail(self, name: str, error: Exception) -> None:
        """Go on without a source or an analysis."""
        cause = str(error) if self.dry_run else loggable(error)
        self.failures[name] = f"{cause} {_LAST_GOOD_DATA}" if name in self.stored else cause

    def record_failure(self, message: str) -> None:
        """Note a run that could not compute at all, and change nothing else."""
        if self.dry_run:
            return
        with self.warehouse.draft() as draft:
            run_id = history.next_run_id(draft)
            history.record_run(
                draft, run_id, self.command, self.started_at, self.inputs, 0, "failed", message
            )
            self.warehouse.swap(draft)

    @contextlib.contextmanager
    def _draft(self) -> Iterator[Connection]:
        database = self.warehouse.database
        original = database if database.exists() else empty_database()
        with contextlib.ExitStack() as stack:
            place = self.warehouse
            if self.dry_run:
                place = Warehouse(Path(stack.enter_context(tempfile.TemporaryDirectory())))
            yield stack.enter_context(place.draft(original))

    def _apply(self, draft: Connection, changes: Sequence[Change]) -> Applied:
        from tempo_sql.store.deliveries import drop_nameless_files

        applied = Applied()
        failed = {
            series: hold for series, hold in self._held.items() if series[0] not in self.failures
        }
        with held_back.last_good_facts_kept(draft, failed, history.next_run_id(draft)) as reopened:
            for change in changes:
                draft.begin()
                try:
                    applied.add(change.apply(draft))
                except TempoError as error:
                    if self.independent is None:
                        raise
                    draft.rollback()
                    self.fail(change.name, error)
                else:
                    draft.commit()
            for source, held in held_back.by_source(draft).items():
                if source in applied.sources:
                    named = memberships.within(draft, source, self.accepted.populations(source))
                    accepted = held if self.accepted.changes_of(source) else named
                    reopened.update((source, population) for population in accepted)
        drop_nameless_files(draft)
        return applied

    def _passes_audits(self, draft: Connection, applied: Applied) -> bool:
        """If not, what failed is noted, so that the next try leaves it out."""
        self.progress("Auditing")
        before = len(self.failures) + len(self._held)
        for source, offences in audits.of_sources(draft).items() if applied.sources else ():
            read = {population for name, population in applied.series if name == source}
            refused = self._not_accepted(source, offences, applied)
            if refused := memberships.with_parts_answering(draft, source, offences, refused, read):
                self._hold_back(draft, source, refused, applied)
        for name, offences in audits.of_analyses(draft).items() if applied.analyses else ():
            label = analysis_label(name)
            if refused := self._not_accepted(label, offences, applied):
                self._refuse(label, name, refused)
        return len(self.failures) + len(self._held) == before

    def _not_accepted(self, label: str, offences: list[Offence], applied: Applied) -> list[Offence]:
        """Those that are accepted are listed, every one."""
        accepted = {offence for offence in offences if self.accepted.covers(offence)}
        applied.notes += [f"Warning: {label}: {o.sentence()}" for o in offences if o in accepted]
        return [offence for offence in offences if offence not in accepted]

    def _hold_back(
        self, draft: Connection, source: str, offences: list[Offence], applied: Applied
    ) -> None:
        holds = {(source, code): hold for code, hold in verdicts.holds(offences).items()}
        delivered = {series for series in applied.series if series[0] == source}
        is_nothing_to_load = self.independent is None and delivered and delivered <= holds.keys()
        # One that fails although it is held back would have the run begin anew for ever.
        is_futile = holds.keys() & self._held.keys()
        count = audits.series_count(draft, source)
        if is_nothing_to_load or is_futile or verdicts.is_of_whole_delivery(offences, count):
            self._refuse(source, source, offences)
        else:
            self._held |= holds

    def _refuse(self, label: str, name: str, offences: list[Offence]) -> None:
        outcome = _LAST_GOOD_DATA if label in self.stored else "Nothing was loaded."
        lines = [*verdicts.summary(offences), f"{outcome} {verdicts.remedy(name, offences)}"]
        self.failures[label] = "\n  ".join(lines)
        if self.independent is None:
            raise TempoError(f"{label}: {self.failures[label]}")

    def _record(self, draft: Connection, applied: Applied, series: str) -> RunResult:
        failures, failed = dict(self.failures), set(self.failures)
        sources = applied.sources if self.independent is None else self.independent
        for source, held in held_back.by_source(draft).items():
            if source in sources and source not in failures:
                failures[source] = verdicts.describe(source, held)
                failed |= {source} if len(held) == audits.series_count(draft, source) else set()
        outcome: Outcome = "done"
        if failures:
            outcome = "failed" if failed >= set(sources) else "partly_failed"
        run_id = history.next_run_id(draft)
        rows_changed = history.record_revisions(draft, run_id, series)
        lines = [*(f"{name}: {why}" for name, why in failures.items()), *applied.notes]
        message = "\n".join(lines) or "No input changed."
        history.record_run(
            draft,
            run_id,
            self.command,
            self.started_at,
            self.inputs,
            rows_changed,
            outcome,
            message,
        )
        return RunResult(
            outcome,
            run_id,
            rows_changed,
            applied.sources,
            applied.notes,
            failures,
            applied.analyses,
        )


def analysis_label(name: str) -> str:
    """Its name among a run's failures, where a source may have the same."""
    return f"analysis {name}"
