"""Replacing the rows that changed in one transaction, under readers who never wait for it.

DELETE and COPY is the one way that keeps both a reader's snapshot and users' views and grants.
ALTER TABLE shuts readers out, and would deadlock with one who joins two altered tables, so each
has a brief transaction of its own. A new column is NULL until the new rows are committed.
"""

import io
import re
import time
from dataclasses import dataclass, field

import psycopg
import pyarrow.csv

from tempo_sql.database.connection import Connection
from tempo_sql.database.postgres import Session
from tempo_sql.database.quoting import identifier
from tempo_sql.errors import TempoError
from tempo_sql.outputs.postgres import own_tables
from tempo_sql.outputs.postgres.changes import Contents, changed_rows, contents_of, note_as_sent
from tempo_sql.outputs.postgres.layout import Existing, Layout, postgres_type
from tempo_sql.outputs.postgres.record import State, write_record
from tempo_sql.outputs.postgres.server import milliseconds
from tempo_sql.outputs.tables import public_tables
from tempo_sql.progress import Progress

_ROWS_PER_BATCH = 50_000
# Readers queue behind an ALTER that waits, so it gives up soon and tries again.
_ALTER_WAIT_SECONDS = 0.3
# Autovacuum gives way only to someone who has waited for a second.
_LEAST_WAIT_SECONDS = 5


@dataclass
class Transfer:
    """One publish to a claimed schema."""

    warehouse: Connection
    session: Session
    schema: str
    wait: float
    sends_all: bool = False
    rows: dict[str, int] = field(default_factory=dict)  # that each table holds afterwards
    rows_sent: int = 0
    _contents: dict[str, Contents] = field(default_factory=dict)

    def run(self, state: State, progress: Progress) -> None:
        session, schema = self.session, self.schema
        tables = public_tables(self.warehouse)
        self._contents = {table.name: contents_of(self.warehouse, table) for table in tables}
        layouts = [Layout(schema, t, self._contents[t.name].has_null_key) for t in tables]
        found = [(layout, layout.find(session)) for layout in layouts if not layout.table.is_own]
        for layout, existing in found:
            if existing and (statement := layout.alter(existing)):
                _alter(session, statement, self.wait)

        with session.transaction():
            patience = milliseconds(max(self.wait, _LEAST_WAIT_SECONDS))
            session.execute(f"set local lock_timeout = {patience}; set constraints all deferred")
            # "if not exists" would need the right to create schemas even when it does exist.
            if not session.execute(
                "select from pg_namespace where nspname = %s", [schema]
            ).rowcount:
                session.execute(f"create schema {identifier(schema)}")
            for layout, existing in found:
                progress(f"Publishing {layout.table.name}")
                self._replace(layout, existing)
            left_out = self._publish_models(layouts)
            write_record(session, schema, state, list(self.rows))

        for layout, existing in found:
            self._add_key(layout, existing)
        if left_out:
            raise TempoError(f"All was published but these tables of models/. {' '.join(left_out)}")

    def _publish_models(self, layouts: list[Layout]) -> list[str]:
        """Publishes each under a savepoint, so that it stops no other. Returns why any failed.

        They come last, since one that changes its shape shuts its readers out until the commit.
        """
        session, schema, left_out = self.session, self.schema, []
        present = {layout.table.name: layout for layout in layouts}
        gone = [
            name for name in own_tables.published_models(session, schema) if name not in present
        ]
        for name in [*gone, *(name for name, layout in present.items() if layout.table.is_own)]:
            try:
                with session.transaction():
                    if name in gone:
                        drop = f"drop table {identifier(schema)}.{identifier(name)}"
                        _alter(session, drop, self.wait)
                    else:
                        self._replace_model(present[name])
            except TempoError as error:
                self.rows.pop(name, None)
                left_out.append(str(error).replace(" Nothing was published.", ""))
            except (psycopg.DatabaseError, pyarrow.ArrowException) as error:
                if session.broken:
                    raise
                self.rows.pop(name, None)
                reason = " ".join(re.split("HINT:|CONTEXT:", str(error))[0].split())
                left_out.append(f"{schema}.{name} is as it was: {reason}.")
        return left_out

    def _replace_model(self, layout: Layout) -> None:
        existing = layout.find(self.session)
        if existing and (statement := own_tables.reshaping(layout, existing)):
            _alter(self.session, statement, self.wait)
        self._replace(layout, existing)
        self._add_key(layout, existing)
        self.session.execute(own_tables.mark(layout))

    def _add_key(self, layout: Layout, existing: Existing | None) -> None:
        if existing and layout.table.key and not layout.keeps_key(existing):
            _alter(self.session, layout.add_key(), self.wait)

    def _replace(self, layout: Layout, existing: Existing | None) -> None:
        session, described = self.session, "; ".join(layout.indexes_and_comments(existing))
        # An index cannot be created once a deferred foreign key waits on the deleted rows.
        session.execute(described if existing else layout.create())
        contents, is_trusted = self._contents[layout.table.name], existing and not self.sends_all
        if where := changed_rows(session, layout, contents) if is_trusted else "true":
            if existing:
                session.execute(f"delete from {layout.name} where {where}")
            if contents.rows:
                self._copy(layout, where)
            if not existing:
                session.execute(
                    f"{layout.add_key()}; {described}" if layout.table.key else described
                )
            session.execute(f"analyze {layout.name}")
            note_as_sent(session, layout, contents)
        self.rows[layout.table.name] = contents.rows

    def _copy(self, layout: Layout, where: str) -> None:
        """Sends Arrow's CSV, which keeps every digit of a double and tells NULL from empty text."""
        columns = ", ".join(
            identifier(column.name) + ("::varchar" if postgres_type(column) == "text" else "")
            for column in layout.table.columns
        )
        table = identifier(layout.table.name)
        rows = self.warehouse.sql(f"select {columns} from main.{table} where {where}")
        with self.session.cursor().copy(layout.copy()) as copy:
            for batch in rows.to_arrow_reader(_ROWS_PER_BATCH):
                text = io.BytesIO()
                pyarrow.csv.write_csv(batch, text, pyarrow.csv.WriteOptions(include_header=False))
                copy.write(text.getvalue())
                self.rows_sent += batch.num_rows


def _alter(session: Session, statement: str, wait: float) -> None:
    deadline = time.monotonic() + wait
    while True:
        try:
            with session.transaction():
                session.execute(f"set local lock_timeout = {milliseconds(_ALTER_WAIT_SECONDS)}")
                session.execute(statement)
        except psycopg.errors.LockNotAvailable:
            if time.monotonic() >= deadline:
                raise
            time.sleep(_ALTER_WAIT_SECONDS)
        else:
            return
