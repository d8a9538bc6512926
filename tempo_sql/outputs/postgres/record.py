"""The row in which a schema says which warehouse it holds, and as of which run."""

import socket
from dataclasses import astuple, dataclass, replace
from datetime import datetime
from pathlib import Path

from tempo_sql.database.connection import Connection
from tempo_sql.database.postgres import Session
from tempo_sql.database.quoting import identifier
from tempo_sql.store.warehouse import Warehouse

TABLE = "tempo_sql_state"

_CREATE = """
create table {table} (
    warehouse_started_at timestamp primary key,
    run_id integer not null,
    run_started_at timestamp not null,
    machine text not null,
    folder text not null,
    tables text[] not null,
    published_at timestamp not null default (now() at time zone 'utc')
);
comment on table {table} is 'One row: the warehouse and the run that this schema holds. Times are in UTC.'
"""

# Run numbers repeat after a restore, but not with the same microsecond. Valid in both databases.
_RUNS = """
select (select started_at from {runs} order by run_id limit 1), run_id, started_at
from {runs} where command <> 'publish' order by run_id desc limit 1
"""


@dataclass(frozen=True)
class State:
    warehouse_started_at: datetime  # its first run, which a backup and a copy share
    run_id: int
    run_started_at: datetime
    machine: str = ""  # these three are unknown of a schema that has no record
    folder: str = ""
    has_all_tables: bool = False

    @classmethod
    def of(cls, place: Warehouse, connection: Connection) -> "State":
        [run] = connection.execute(_RUNS.format(runs="refresh_runs")).fetchall()
        return cls(run[0], run[1], run[2], socket.gethostname(), str(place.folder), True)

    def __str__(self) -> str:
        where = f"at {self.machine}:{self.folder} " if self.folder else ""
        return f"{where}begun on {self.warehouse_started_at:%Y-%m-%d at %H:%M} UTC"

    @property
    def run(self) -> str:
        run = f"run {self.run_id} of {self.run_started_at:%Y-%m-%d at %H:%M} UTC"
        return f"a part of {run}" if self.folder and not self.has_all_tables else run

    def is_same_warehouse(self, held: "State") -> bool:
        """It may have been restored or moved. A rebuilt one lacks the history, so it is another."""
        if held.warehouse_started_at != self.warehouse_started_at:
            return False
        if held.folder in ("", self.folder):  # a container gets a new name with each run
            return True
        if held.machine == self.machine:  # a copy beside its original is another
            return not _holds_a_warehouse(held.folder)
        return self.is_held_in(held)

    def is_held_in(self, held: "State") -> bool:
        return replace(held, machine=self.machine, folder=self.folder) == self


def read_record(session: Session, schema: str) -> State | None:
    """Without the record, the published `refresh_runs` tell which warehouse it was."""
    if _has_column(session, schema, TABLE, "run_started_at"):
        found = session.execute(
            f"""select warehouse_started_at, run_id, run_started_at, machine, folder, not exists (
                select from unnest(tables) as name
                where to_regclass(relnamespace::regnamespace::text || '.' || quote_ident(name)) is null
            ) from {_named(schema, TABLE)} as state
            inner join pg_class on pg_class.oid = state.tableoid"""
        ).fetchone()
    elif _has_column(session, schema, "refresh_runs", "rows_changed"):
        found = session.execute(_RUNS.format(runs=_named(schema, "refresh_runs"))).fetchone()
    else:
        found = None
    return State(*found) if found else None


def write_record(session: Session, schema: str, state: State, tables: list[str]) -> None:
    """Within the transaction that replaces the rows."""
    table = _named(schema, TABLE)
    is_there = _has_column(session, schema, TABLE, "run_started_at")
    session.execute(f"delete from {table}" if is_there else _CREATE.format(table=table))
    insert = f"insert into {table.replace('%', '%%')} values (%s, %s, %s, %s, %s, %s)"
    session.execute(insert, [*astuple(state)[:-1], tables])


def _holds_a_warehouse(folder: str) -> bool:
    try:
        return Warehouse(Path(folder)).database.exists()
    except OSError:  # another user's
        return True


def _has_column(session: Session, schema: str, table: str, column: str) -> bool:
    query = "select from pg_attribute where attrelid = to_regclass(%s) and attname = %s"
    return bool(session.execute(query, [_named(schema, table), column]).rowcount)


def _named(schema: str, table: str) -> str:
    return f"{identifier(schema)}.{identifier(table)}"
