"""What the warehouse remembers of how it was built, so that a refresh can tell what changed."""

import hashlib
import json
from collections.abc import Collection, Mapping
from datetime import UTC, datetime, timedelta

from msgspec import Struct, field

from tempo_sql.config.settings import Settings
from tempo_sql.database import migrations, resources
from tempo_sql.database.connection import Connection, has_table, scalar
from tempo_sql.store.held_back import Hold, by_source
from tempo_sql.store.inputs import StoredInput, stored_inputs
from tempo_sql.store.own_models import Built
from tempo_sql.store.warehouse import Warehouse

# Simulated data has no inputs, and cannot go stale.
IS_STALE = "changed_at < $1 and source in (select source from store.inputs)"


def now() -> datetime:
    """UTC, without a zone, as it is stored."""
    return datetime.now(UTC).replace(tzinfo=None)


def stale_before(days: float) -> datetime:
    return now() - timedelta(days=days)


def build_signature(settings: Settings) -> str:
    return hashlib.sha256(
        f"{resources.code_signature()} {settings.as_select()}".encode()
    ).hexdigest()


def read_state(connection: Connection, name: str) -> str | None:
    value: str | None = scalar(connection, "select value from store.state where name = ?", [name])
    return value


def write_state(connection: Connection, name: str, value: str) -> None:
    connection.execute("delete from store.state where name = ?", [name])
    connection.execute("insert into store.state values (?, ?)", [name, value])


def read_built(connection: Connection) -> Built:
    return Built(**json.loads(read_state(connection, "own_models") or "{}"))


class StoredAnalysis(Struct, frozen=True):
    location: str | None  # None if it is simulated
    options: object
    content_hash: str | None  # one for each of its files


class Stored(Struct, frozen=True):
    inputs: dict[str, dict[str, StoredInput]] = field(default_factory=dict)  # by source, then key
    analyses: dict[str, StoredAnalysis] = field(default_factory=dict)
    is_earlier: bool = False  # in an earlier format
    is_current: bool = False  # built by this code, in this format, with these settings
    needs_run: bool = True  # even if no input changed
    held_back: Mapping[str, Mapping[str, Hold]] = field(
        default_factory=dict
    )  # by source, then population

    def orphan_notes(self, named: Collection[str]) -> list[str]:
        """About the sources that were loaded, but are not among those that tempo.toml names."""
        return [
            f"{source} is no longer in tempo.toml, so it is never refreshed. Load it again, or drop "
            "it with `tempo-sql remove`."
            for source in self.inputs
            if source not in named
        ]


def read_stored(warehouse: Warehouse, settings: Settings) -> Stored:
    if not warehouse.database.exists():
        return Stored()
    with warehouse.read() as connection:
        inputs = stored_inputs(connection)
        analyses, held = _stored_analyses(connection), by_source(connection)
        is_earlier = migrations.is_earlier(connection)
        if is_earlier or read_state(connection, "signature") != build_signature(settings):
            return Stored(inputs, analyses, is_earlier, held_back=held)
        has_news = scalar(
            connection,
            f"""select exists (from store.sources where is_stale <> ({IS_STALE}))
                or (select arg_max(outcome, run_id) <> 'done' from refresh_runs where command = 'refresh')""",
            [stale_before(settings.stale_after_days)],
        )
        has_news = has_news or read_built(connection).problems(warehouse)
        return Stored(
            inputs, analyses, is_current=True, needs_run=bool(has_news or held), held_back=held
        )


def _stored_analyses(connection: Connection) -> dict[str, StoredAnalysis]:
    if not has_table(connection, "store.analyses"):  # an earlier format
        return {}
    rows = connection.execute(
        "select analysis, location, options, content_hash from store.analyses"
    )
    return {
        name: StoredAnalysis(location, json.loads(options), digest)
        for name, location, options, digest in rows.fetchall()
    }
