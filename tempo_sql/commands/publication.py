"""One warehouse and one PostgreSQL target: asking it, sending to it, and noting each attempt."""

import contextlib
import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING

from tempo_sql.config.tempo_toml import PublishTarget
from tempo_sql.database.connection import first_row, has_table
from tempo_sql.errors import TempoError
from tempo_sql.outputs.tables import open_results, summary
from tempo_sql.progress import Progress
from tempo_sql.store import history
from tempo_sql.store.state import now
from tempo_sql.store.warehouse import Warehouse

if TYPE_CHECKING:
    from tempo_sql.database.postgres import Session
    from tempo_sql.outputs.postgres.record import State


@dataclass(frozen=True)
class Published:
    target: str  # the URL, without any password
    schema: str
    rows: dict[str, int]  # by table
    notes: list[str] = field(default_factory=list)
    outcome: str = "done"


@dataclass(frozen=True)
class Publication:
    place: Warehouse
    target: PublishTarget
    wait: float
    is_stored: bool = True  # in tempo.toml

    def is_due(self) -> bool:
        """A server that cannot be asked is a failed publish, and is not waited for twice."""
        if not self.place.database.exists() or self.last_failure():
            return True
        with self._failure_recorded(now()):
            return self.difference() is not None

    def last_failure(self) -> str | None:
        with self.place.read() as connection:
            last = has_table(connection, "refresh_runs") and first_row(
                connection,
                "select outcome, message from refresh_runs where inputs = ? order by run_id desc",
                [json.dumps(_for_the_record(self.target))],
            )
        return last[1] if last and last[0] != "done" else None

    def difference(self) -> str | None:
        with self._connected() as (session, _, schema), self.place.read() as connection:
            from tempo_sql.outputs.postgres.record import State, read_record

            if not has_table(connection, "refresh_runs"):  # an earlier format
                return "Nothing is published to PostgreSQL yet. Run `tempo-sql refresh`."
            state, held = State.of(self.place, connection), read_record(session, schema)
        if held and not state.is_same_warehouse(held):
            return _challenge(schema, held, state)
        if held and state.is_held_in(held):
            return None
        problem = "The last run is not yet published to PostgreSQL"
        if held:
            problem += f", which holds {held.run}"
        return f"{problem}. Run `tempo-sql refresh`."

    def send(self, progress: Progress, take_over: bool = False) -> Published:
        progress("Connecting to PostgreSQL")
        with self._connected() as (session, address, schema):
            from tempo_sql.outputs.postgres.record import State, read_record
            from tempo_sql.outputs.postgres.server import claim_schema
            from tempo_sql.outputs.postgres.transfer import Transfer

            claim_schema(session, schema, self.wait)
            # Opened only now, so that of two publishes the later one has the later data.
            with open_results(self.place) as connection:
                state, held = State.of(self.place, connection), read_record(session, schema)
                if held and not (take_over or state.is_same_warehouse(held)):
                    raise TempoError(_challenge(schema, held, state))
                transfer = Transfer(connection, session, schema, self.wait, sends_all=take_over)
                transfer.run(state, progress)
        note = (
            f"Published {summary(transfer.rows)} to {address}, schema {schema}. "
            f"{transfer.rows_sent:,} rows were sent."
        )
        return Published(address, schema, transfer.rows, [note])

    def send_and_record(self, progress: Progress, take_over: bool = False) -> tuple[Published, int]:
        started_at = now()
        with self._failure_recorded(started_at):
            published = self.send(progress, take_over)
        return published, self._record(started_at, "done", published.notes[0])

    @contextlib.contextmanager
    def _connected(self) -> Iterator[tuple["Session", str, str]]:
        """The session, the address to show and the schema's name."""
        try:
            from tempo_sql.database.postgres import PASSWORD_PLACES, Address
            from tempo_sql.outputs.postgres.server import publishing, schema_name
        except ImportError:
            raise TempoError("Publishing needs psycopg: pip install 'psycopg[binary]'.") from None

        address = Address(self.target.url)
        if address.has_password and self.is_stored:
            raise TempoError(
                f"{self.place.config}: the url under [publish] holds a password. Take it out, and "
                f"put it in {PASSWORD_PLACES}."
            )
        with publishing(address, self.wait) as session:
            yield session, str(address), schema_name(session, self.target.schema)

    @contextlib.contextmanager
    def _failure_recorded(self, started_at: datetime) -> Iterator[None]:
        try:
            yield
        except TempoError as error:
            # If this fails too, the first error is the one to report.
            with contextlib.suppress(TempoError):
                if self.place.database.exists():
                    self._record(started_at, "failed", str(error))
            raise

    def _record(self, started_at: datetime, outcome: str, message: str) -> int:
        with self.place.draft() as draft:
            run_id, inputs = history.next_run_id(draft), _for_the_record(self.target)
            history.record_run(draft, run_id, "publish", started_at, inputs, 0, outcome, message)
            self.place.swap(draft)
        return run_id


def _challenge(schema: str, held: "State", ours: "State") -> str:
    if held.folder == ours.folder:
        return (
            f"Schema {schema} holds the history of another warehouse, the one {held}, and this "
            "one was built anew. Restore tempo.duckdb from a backup, or give up that history with "
            "`tempo-sql publish --take-over`."
        )
    return (
        f"Schema {schema} holds the tables of another warehouse, the one {held}. Publish to "
        "another schema, or replace them with `tempo-sql publish --take-over`."
    )


def _for_the_record(target: PublishTarget) -> list[dict[str, str | None]]:
    """Tells one target from another. What may be a password is left out even of the hash."""
    scheme_and_user, at, place = target.url.rpartition("@")
    url = ":".join(scheme_and_user.split(":")[:2]) + at + place.partition("password=")[0]
    digest = hashlib.sha256(json.dumps([url, target.schema]).encode()).hexdigest()
    return [{"source": None, "location": "[publish]", "sha256": digest}]
