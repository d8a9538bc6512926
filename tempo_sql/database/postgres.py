"""Reaching PostgreSQL, without a password in any message and without waiting for ever.

Importing this module imports psycopg, which is an extra.
"""

import contextlib
import math
import os
import re
import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from tempo_sql.errors import TempoError
from tempo_sql.regexes import regex

T = TypeVar("T")

PASSWORD_PLACES = "~/.pgpass or $PGPASSWORD"

# libpq would take part of a password with a bare @ or / for a host, and quote it in its errors.
_URL = regex(r"postgres(?:ql)?(?:\+\w+)?(://(?:[^@/?]*@)?[^@]*)", re.IGNORECASE)

# A server that stops answering must fail a nightly job, not hang it.
_DEFAULTS = {"fallback_application_name": "tempo-sql", "keepalives_idle": "60"}
_CONNECT_SECONDS = "15"
LOCK_SECONDS = 10  # unless the role or the URL sets a lock_timeout
_LIMIT_LOCK_WAITS = """select set_config('lock_timeout', %s, false)
    where current_setting('lock_timeout') = '0'"""
# The classes of SQLSTATE for connections, features, transactions, names, rights and resources.
_ABOUT_THE_QUERY = ("08", "0A", "25", "28", "3", "4", "5")


class Session(psycopg.Connection[tuple[Any, ...]]):
    """A connection that gives up on a silent server.

    Keepalives cannot tell, as a stalled server's machine answers them, and its own timeouts stall
    with it.
    """

    silence_seconds = math.inf

    def wait(self, gen: PQGen[T], *arguments: Any, **options: Any) -> T:
        try:
            return super().wait(self._watched(gen), *arguments, **options)
        except TimeoutError:
            self.close()
            silence = f"the server was silent for {self.silence_seconds:.0f} seconds"
            raise psycopg.OperationalError(silence) from None

    def _watched(self, steps: PQGen[T]) -> PQGen[T]:
        """psycopg resumes `steps` several times a second, with what the socket is ready for."""
        heard_at = time.monotonic()
        try:
            awaited = next(steps)
            while True:
                if ready := (yield awaited):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > self.silence_seconds:
                    raise TimeoutError
                awaited = steps.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result


class Address:
    """A parsed URL, which prints without its secrets."""

    def __init__(self, url: str) -> None:
        self._parameters = _parse(url)

    @property
    def has_password(self) -> bool:
        return any(name.endswith(("password", "secret")) for name in self._parameters)

    def __str__(self) -> str:
        def part(name: str, form: str = "{}") -> str:
            return form.format(self._parameters[name]) if name in self._parameters else ""

        place = part("user", "{}@") + part("host") + part("port", ":{}") + part("dbname", "/{}")
        return f"postgresql://{place}{part('service', '?service={}')}"

    def connect(self, silence_seconds: float) -> Session:
        """A connection in autocommit. A statement fails once the server is silent for so long."""
        timeout = {"connect_timeout": os.environ.get("PGCONNECT_TIMEOUT", _CONNECT_SECONDS)}
        parameters = _DEFAULTS | timeout | self._parameters | {"client_encoding": "utf8"}
        try:
            session = Session.connect(make_conninfo(**parameters), autocommit=True)
            session.silence_seconds = silence_seconds
            session.execute(_LIMIT_LOCK_WAITS, [f"{LOCK_SECONDS}s"])
        except (psycopg.Error, UnicodeError) as error:
            raise TempoError(
                f"Cannot connect to {self}: {cause(error)}. Check the address, that the server "
                f"runs, and the password in {PASSWORD_PLACES}."
            ) from None
        return session


def _parse(url: str) -> dict[str, Any]:
    with contextlib.suppress(psycopg.Error, UnicodeError):
        if match := _URL.fullmatch(url.strip()):
            parameters = conninfo_to_dict(f"postgresql{match[1]}")
            if re.fullmatch(r"[\d,]*", str(parameters.get("port", ""))):
                return parameters
    raise TempoError(
        "The address is not a PostgreSQL URL. (It is not shown, as it may hold a password.) Write "
        f"postgresql://USER@HOST:PORT/DATABASE, with the password in {PASSWORD_PLACES}, and any "
        "other @ as %40."
    )


def cause(error: Exception) -> str:
    if isinstance(error, psycopg.Error) and (primary := error.diag.message_primary):
        detail = error.diag.message_detail
        return f"{primary} ({' '.join(detail.split())})" if detail else primary
    return str(error).partition("\n")[0].removeprefix("connection failed: ").rstrip(".")


def without_content(error: psycopg.Error) -> str:
    """Returns why a query failed. The server's own words are kept only if they quote no row."""
    if isinstance(error, psycopg.errors.LockNotAvailable):
        return "a table is locked by another transaction"
    if isinstance(error, psycopg.OperationalError) or (error.sqlstate or "").startswith(
        _ABOUT_THE_QUERY
    ):
        return error.diag.message_primary or cause(error)
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", type(error).__name__).lower()
