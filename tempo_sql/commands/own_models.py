"""The last step of every run: the user's own models, over all that the run has written."""

from dataclasses import replace

from tempo_sql.commands.run_result import RunResult
from tempo_sql.database.connection import Connection
from tempo_sql.progress import Progress
from tempo_sql.store.own_models import read_files, table_of
from tempo_sql.store.state import read_built
from tempo_sql.store.warehouse import Warehouse


def with_own_models(
    place: Warehouse, draft: Connection, result: RunResult, command: str, progress: Progress
) -> RunResult:
    """They may read the record of this very run, so it is written first and amended here."""
    files, earlier = read_files(place), read_built(draft)
    if not files and not earlier.fingerprint:
        return result
    from tempo_sql.store.own_build import build_own_models  # brings sqlglot

    built = build_own_models(draft, files, progress)
    done = {
        "Built from models/": [table_of(file) for file in files if file not in built.failures],
        "Dropped, as the model is gone": sorted(earlier.keys.keys() - built.keys.keys()),
    }
    notes = [f"{what}: {', '.join(tables)}." for what, tables in done.items() if tables]
    failed = [f"{file}: {why}" for file, why in built.failures.items()]
    if command != "refresh":  # what was asked for is done
        notes, failed = notes + [f"Warning: {line}" for line in failed], []
    elif failed:
        outcome = "partly_failed" if result.outcome == "done" else result.outcome
        result = replace(result, outcome=outcome, failures=result.failures | built.failures)
    draft.execute(
        "update refresh_runs set outcome = ?, message = concat_ws(chr(10), ?, message, ?) where run_id = ?",
        [result.outcome, "\n".join(failed) or None, "\n".join(notes) or None, result.run_id],
    )
    return replace(result, notes=result.notes + notes)
