"""One entry of a source in tempo.toml: a path, a URL or a query, and how to read it."""

import hashlib
import json
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import msgspec

from tempo_sql.config.paths import location_of
from tempo_sql.config.read_options import ReadOptions, given_options, read_options
from tempo_sql.config.validation import Text, validated
from tempo_sql.files.locations import is_remote
from tempo_sql.files.secrets import redacted, redacted_url, without_credentials, without_password


@dataclass(frozen=True)
class Query:
    sql: str
    server: str | None = None  # a PostgreSQL URL without its password; None for DuckDB
    login: str | None = field(default=None, repr=False, compare=False)  # the URL as it was given


@dataclass(frozen=True)
class Input:
    path: str  # as written; for a query, the folder that its relative paths start from
    location: str  # the same, absolute
    options: ReadOptions
    query: Query | None = None
    # Inputs with the same number came together, so neither is newer, and they must agree.
    delivery: int | None = field(default=None, compare=False)

    @property
    def key(self) -> str:
        """Loading the same part of the same place again replaces it, whatever its other options.

        It holds no password, and stays the same when the warehouse's folder moves.
        """
        return without_secrets(self._identity)

    @property
    def recipe_key(self) -> str:
        """What the names of its recipes are a digest of. It may hold a key, so it is never stored."""
        return without_secrets(self._identity, without_credentials)

    @property
    def _identity(self) -> str:
        options = self.options
        place = f"query {digest(repr((self.query.sql, self.shown)))}" if self.query else self.path
        part = [options.population, options.sheet, sorted(options.filter.items())]
        selection = [sorted(options.select.items())] if options.select else []
        query = [{"sql": digest(options.sql)}] if options.sql else []
        return json.dumps([place, *part, *selection, *query])

    @property
    def shown(self) -> str:
        if not self.query:
            return redacted_url(self.location)
        server = f" on {redacted(self.query.server)}" if self.query.server else ""
        return (
            f"query `{textwrap.shorten(redacted(self.query.sql), 60, placeholder=' ...')}`{server}"
        )

    @property
    def is_local(self) -> bool:
        """Whether a look at it costs no request and no query."""
        return not self.query and not is_remote(self.location)

    def is_same_as(self, other: "Input") -> bool:
        """However either's path is spelt."""
        return replace(self, path=self.location).key == replace(other, path=other.location).key

    def as_entry(self) -> dict[str, Any]:
        entry: dict[str, Any] = {"path": self.path}
        if self.query:
            start = {"from": self.query.server} if self.query.server else {"folder": self.path}
            entry = {"sql": self.query.sql, **start}
        delivery = {} if self.delivery is None else {"delivery": self.delivery}
        return entry | given_options(self.options) | delivery


class _Origin(msgspec.Struct, rename={"server": "from"}):
    """The keys of an entry that say where its data are. Its other keys are options."""

    path: Text | None = None
    sql: Text | None = None
    server: Text | None = None
    folder: Text = "."
    delivery: int | None = None


def input_from(entry: Mapping[str, Any], base: Path) -> Input:
    # Beside a path, `sql` is an option: how to read that file.
    is_query = "sql" in entry and "path" not in entry
    keys = ("path", "delivery", *(("sql", "from", "folder") if is_query else ()))
    origin = validated({key: entry[key] for key in keys if key in entry}, _Origin)
    query = _query(origin.sql, origin.server) if origin.sql else None
    if not (path := origin.folder if query else origin.path):
        raise ValueError("an input has no path")
    options = read_options({key: value for key, value in entry.items() if key not in keys})
    if (options.select or options.header) and not is_remote(path):
        flag = "select" if options.select else "header"
        raise ValueError(f"{flag} is for a URL or a service, and would have no effect here")
    written = path if is_remote(path) else Path(path).as_posix()
    return Input(written, location_of(path, base), options, query, origin.delivery)


def _query(sql: str, server: str | None) -> Query:
    if without_credentials(sql) != sql:
        raise ValueError("the query holds a password or key, and queries are stored as written")
    if server is None:
        return Query(sql.strip())
    if not re.match(r"postgres(ql)?(\+\w+)?://", server, re.IGNORECASE):
        raise ValueError("from must be a URL such as postgresql://USER@HOST/DATABASE")
    return Query(sql.strip(), without_password(server), server)


def ranks(inputs: Sequence[Input]) -> dict[str, int]:
    """By key: later entries are newer, and those of one delivery are as old as its first."""
    first_of: dict[int, int] = {}
    return {
        item.key: place if item.delivery is None else first_of.setdefault(item.delivery, place)
        for place, item in enumerate(inputs, start=1)
    }


def without_secrets(key: str, hide: Callable[[str], str] = redacted_url) -> str:
    """Returns an input's key as it is stored. A digest tells apart what differs only where hidden."""
    if not key.startswith("["):
        return key
    place, *part = json.loads(key)
    if hide(place) == place:
        return key
    has_digest = isinstance(part[-1], str)
    return json.dumps([hide(place), *part, *([] if has_digest else [digest(place)])])


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
