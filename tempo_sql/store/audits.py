"""Runs `sql/audits` on a draft.

Each returns offending rows: a source or analysis, the population, and a message. Without a population,
the fault is the whole delivery's. Those in `changes/` judge a delivery against what was stored, with
the tables of `comparison/`.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from tempo_sql.database import resources
from tempo_sql.database.connection import Connection, scalar
from tempo_sql.solvers.parameters import with_numbers

_AUDITS = resources.SQL / "audits"
_STEPS = (
    *("figures", "pairs", "paired_months", "tests", "sampling_noise", "limits"),
    *("paired_cells", "moves", "jumps", "latest_years"),
)
# Each is made as stored_*: the first before any file is replaced, the others before the build.
_OF_FILES = ("releases", "parts")
_OF_FIGURES = ("cells", "months", "years_ahead")
_STORED_ONLY = ("scatter", "levels", "impossible")
BOTH_SIDES = (*_OF_FILES, *_OF_FIGURES)  # these are also made as delivered_* after it


class Offence(NamedTuple):
    name: str  # of the source or analysis
    population: str | None
    audit: str
    message: str
    is_change: bool  # found against what was stored, so it may be a correction

    def sentence(self, others: int = 0) -> str:
        more = f"; {others:,} more like it" if others else ""
        return f"{self.message} (audit {self.audit}{more})."


def grouped(offences: Iterable[Offence], key: Callable[[Offence], str]) -> dict[str, list[Offence]]:
    """Return the offences by key, with the keys and each one's offences in the order found."""
    groups: dict[str, list[Offence]] = {}
    for offence in offences:
        groups.setdefault(key(offence), []).append(offence)
    return groups


def keep_files(draft: Connection) -> None:
    """Note the stored files' dates and parts, before any is replaced."""
    for name in _OF_FILES:
        _make(draft, f"stored_{name}", name)


def keep_figures(draft: Connection) -> None:
    """Note what `changed_series` publish, before they are computed again."""
    if _has_a_past(draft):
        for name in (*_OF_FIGURES, *_STORED_ONLY):
            _make(draft, f"stored_{name}", name)
    else:
        draft.execute(
            "create temp table stored_impossible (source text, population text, message text)"
        )


def of_sources(draft: Connection) -> dict[str, list[Offence]]:
    offences = _run(draft, "*.sql", is_change=False)
    if _has_a_past(draft):
        for name in BOTH_SIDES:
            _make(draft, f"delivered_{name}", name)
        compare(draft)
        offences += _run(draft, "changes/*.sql", is_change=True)
    # They would hide a user's own tables of the same names.
    names = (*BOTH_SIDES, *_STORED_ONLY)
    sides = [f"{side}_{name}" for side in ("stored", "delivered") for name in names]
    draft.execute(";".join(f"drop table if exists temp.{t}" for t in (*_STEPS, *sides)))
    return grouped(offences, lambda offence: offence.name)


def of_analyses(draft: Connection) -> dict[str, list[Offence]]:
    return grouped(_run(draft, "analyses/*.sql", is_change=True), lambda offence: offence.name)


def series_count(draft: Connection, source: str) -> int:
    """How many series a source has, with those that it has just lost and those held back."""
    query = """select count(distinct population) from (
        select source, population from store.series
        union all select source, population from changed_series
        union all select source, population from held_back
    ) where source = ?"""
    return int(scalar(draft, query, [source]))


def compare(connection: Connection) -> None:
    """From the stored and the delivered figures to the tables that `changes/` read."""
    connection.execute(_step("macros"))
    for step in _STEPS:
        _make(connection, step, step)


def _has_a_past(draft: Connection) -> bool:
    """Whether a source that has changed had series before."""
    query = """select exists (from changed_series where was_stored) or exists (
        from store.series semi join changed_series using (source)
        anti join changed_series using (source, population))"""
    return bool(scalar(draft, query))


def query(file: Path) -> str:
    return with_numbers(file.read_text("utf-8"))


def _step(name: str) -> str:
    return query(_AUDITS / "comparison" / f"{name}.sql")


def _make(connection: Connection, table: str, step: str) -> None:
    connection.execute(f"create or replace temp table {table} as {_step(step)}")


def _run(draft: Connection, files: str, *, is_change: bool) -> list[Offence]:
    return [
        Offence(name, population, file.stem, message, is_change)
        for file in sorted(_AUDITS.glob(files))
        for name, population, message in draft.execute(query(file)).fetchall()
    ]
