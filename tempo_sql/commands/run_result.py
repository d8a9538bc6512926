"""What the writing commands return."""

from dataclasses import dataclass, field
from typing import Literal

Outcome = Literal["unchanged", "done", "partly_failed", "failed"]


@dataclass(frozen=True)
class RunResult:
    """What a command that writes to the warehouse did."""

    outcome: Outcome
    run_id: int | None = None  # in `refresh_runs`; None if nothing was written
    rows_changed: int = 0  # figures added, changed or withdrawn
    sources: list[str] = field(default_factory=list)  # those that were read or removed
    notes: list[str] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)  # the message, by what failed
    analyses: list[str] = field(default_factory=list)  # those that were read or removed
    recipes: dict[str, str] = field(default_factory=dict)  # as TOML, by the file each one reads
    queries: dict[str, str] = field(default_factory=dict)  # in a dry run: the same, as SQL
    summary: list[str] = field(default_factory=list)  # of a load: its latest figures and warnings
