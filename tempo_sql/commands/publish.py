"""`publish`: the result tables to PostgreSQL, by hand or at the end of a refresh.

Whether the target of tempo.toml is up to date is asked of the target, since either side may have
been restored from a backup. Each publish to it is also a row of `refresh_runs`.
"""

import dataclasses

from tempo_sql.commands.publication import Publication, Published
from tempo_sql.commands.results import Readable, as_folder
from tempo_sql.commands.run_result import RunResult
from tempo_sql.commands.upgrade import upgraded
from tempo_sql.config.tempo_toml import PublishTarget, read_config
from tempo_sql.errors import TempoError
from tempo_sql.progress import Progress, quietly
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS, Warehouse


def publish(
    url: str | None = None,
    *,
    schema: str | None = None,
    take_over: bool = False,
    warehouse: Readable = None,
    wait: float = DEFAULT_WAIT_SECONDS,
    progress: Progress = quietly,
) -> Published:
    """Replace the result and history tables in a PostgreSQL database, in one transaction.

    Without `url`, the target is the `[publish]` of tempo.toml. `schema` is created if need be, and
    defaults to the first on the user's search path. The password comes from libpq's usual places.
    A schema that holds another warehouse's tables is refused, unless you `take_over`.
    """
    with as_folder(warehouse) as folder:
        return _publish(upgraded(folder, wait), url, schema, take_over, wait, progress)


def _publish(
    place: Warehouse,
    url: str | None,
    schema: str | None,
    take_over: bool,
    wait: float,
    progress: Progress,
) -> Published:
    stored = read_config(place.config).publish if url is None else None
    if stored is None:
        if url is None:
            raise TempoError(
                "Publish to where? Give postgresql://USER@HOST/DATABASE, or put it in "
                f"{place.config} as url under [publish]."
            )
        return Publication(place, PublishTarget(url, schema), wait, False).send(progress, take_over)
    if schema not in (None, stored.schema):
        return Publication(place, PublishTarget(stored.url, schema), wait).send(progress, take_over)
    with place.locked(wait):
        return Publication(place, stored, wait).send_and_record(progress, take_over)[0]


def publish_if_due(
    place: Warehouse, refreshed: RunResult, wait: float, progress: Progress
) -> RunResult:
    """The last step of a refresh, which holds the lock."""
    target = read_config(place.config).publish
    if target is None:
        return refreshed
    publication = Publication(place, target, wait)
    try:
        if not publication.is_due():
            return refreshed
        published, run_id = publication.send_and_record(progress)
    except TempoError as error:
        return dataclasses.replace(
            refreshed,
            outcome="failed" if refreshed.outcome == "failed" else "partly_failed",
            failures={**refreshed.failures, "publish": f"{error} The next refresh tries again."},
        )
    if refreshed.outcome == "unchanged":
        return RunResult("done", run_id, notes=published.notes)
    return dataclasses.replace(refreshed, notes=refreshed.notes + published.notes)


def publish_problems(place: Warehouse, target: PublishTarget | None) -> list[str]:
    """Why the target does not hold what the warehouse does."""
    if target is None:
        return []
    publication = Publication(place, target, wait=0)
    if failure := publication.last_failure():
        return [f"The last publish failed. {failure}"]
    try:
        difference = publication.difference()
    except TempoError as error:
        return [f"What PostgreSQL holds is not known. {error}"]
    return [difference] if difference else []
