"""The session of a publish, whose failures become one message with a remedy."""

import contextlib
from collections.abc import Iterator

import psycopg

from tempo_sql.database.postgres import Address, Session, cause
from tempo_sql.errors import LockedError, TempoError

# What a statement may take, beyond the time that it may wait for a lock.
SILENCE_SECONDS = 30.0

_LONGEST_NAME_BYTES = 63


@contextlib.contextmanager
def publishing(address: Address, wait: float) -> Iterator[Session]:
    patience = wait + SILENCE_SECONDS
    with contextlib.closing(address.connect(patience)) as session:
        try:
            # These let the server free our locks if this machine or the line to it stalls.
            session.execute(
                "set standard_conforming_strings = on; set tcp_keepalives_idle = 60; "
                f"set idle_in_transaction_session_timeout = {milliseconds(patience)}"
            )
            yield session
        except psycopg.Error as error:
            raise TempoError(
                f"Cannot publish to {address}: {cause(error)}. Its readers still see one whole "
                f"run. {_remedy(error)}."
            ) from None


def schema_name(session: Session, schema: str | None) -> str:
    if schema is None:
        [(schema,)] = session.execute("select coalesce(current_schema(), 'public')").fetchall()
    if not 0 < len(schema.encode()) <= _LONGEST_NAME_BYTES:
        raise TempoError(f"A schema's name has 1 to {_LONGEST_NAME_BYTES} bytes. Choose another.")
    return schema


def claim_schema(session: Session, schema: str, wait: float) -> None:
    """Keeps other publishes from the schema until the session ends."""
    session.execute(f"set lock_timeout = {milliseconds(wait)}")
    try:
        session.execute("select pg_advisory_lock(hashtext('tempo_sql'), hashtext(%s))", [schema])
    except psycopg.errors.LockNotAvailable:
        raise LockedError(
            f"Schema {schema} is locked: another tempo-sql is publishing to it. Try again when it "
            "has finished, or wait longer with --wait."
        ) from None


def milliseconds(seconds: float) -> int:
    """Within what PostgreSQL takes, and never 0, which it reads as for ever."""
    return int(min(max(seconds * 1000, 1), 2**31 - 1))


def _remedy(error: psycopg.Error) -> str:
    if isinstance(error, psycopg.errors.InsufficientPrivilege):
        return "Publish as the tables' owner, into a schema where that user may create tables"
    if isinstance(error, psycopg.errors.LockNotAvailable):
        return "End the transaction that holds the table, or wait longer with --wait"
    if isinstance(error, psycopg.OperationalError):
        return "Publish again when the server is well, or with a longer --wait if it is slow"
    return "Change or drop what stands in the way, or publish to another --schema"
