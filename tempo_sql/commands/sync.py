"""The one way to bring a source up to date: `load` does it for one, and `refresh` for all."""

import contextlib
from collections.abc import Callable, Iterator, Sequence

import duckdb

from tempo_sql.commands.reader import Reader
from tempo_sql.commands.run import Applied
from tempo_sql.config.inputs import Input, ranks
from tempo_sql.database.connection import Connection
from tempo_sql.errors import InputError, TempoError
from tempo_sql.sources.fetched import Fetched
from tempo_sql.store import deliveries, inputs, memberships, precedence


def sync(
    draft: Connection,
    reader: Reader,
    source: str | None,
    changed: Sequence[Fetched],
    entries: Callable[[str, list[Fetched]], Sequence[Input]],
) -> Applied:
    """Take in the inputs that have changed, and pick the facts that count.

    Without a `source`, each input goes to its publisher's. `entries` gives all of a source's inputs,
    oldest first, from its name and those that were just read.
    """
    applied = Applied()
    read: dict[str, list[Fetched]] = {source: []} if source else {}
    for fetched in changed:
        with _failing_alone(fetched.input.shown):
            name = _take_in(draft, reader, source, fetched, applied)
        if name:
            read.setdefault(name, []).append(fetched)
        elif not reader.is_watched:
            raise reader.nothing_in(fetched.input.shown)
    applied.notes += reader.notes()
    for name, items in read.items():
        deliveries.set_load_orders(draft, name, ranks(entries(name, items)))
        memberships.check_memberships(draft, name)
        applied.sources.append(name)
        outcomes = precedence.settle(draft, name)
        applied.notes += [
            f"Warning: {item.input.shown} is loaded but not used, as other inputs have all its figures."
            for item in items
            if deliveries.is_unused(draft, name, item.input.key)
        ]
        applied.notes += outcomes
    return applied


def _take_in(
    draft: Connection, reader: Reader, source: str | None, fetched: Fetched, applied: Applied
) -> str | None:
    """Put an input in place of what it gave before. Return its source, or None if it holds nothing."""
    item, first = fetched.input, None
    digests = inputs.stored_digests(draft, source, item, fetched.content_hash) if source else {}
    is_upgrade = inputs.is_upgrade(draft, source or reader.former_sources.get(item.key), item)
    for read in reader.read(fetched, source, digests, is_upgrade=is_upgrade):
        if first is None:
            first = read
            former = deliveries.files_of(draft, read.source, item.key)
            seen_on = inputs.first_seen_on(draft, read.source, item, fetched.content_hash)
        file = deliveries.File(read.source, item.key, read.file, seen_on)
        former_id = next((id_ for id_, name in former.items() if name == read.file), 0)
        former.pop(former_id, None)
        populations = deliveries.put_file(draft, file, read.reading, former_id)
        reader.describe(read, populations)
        applied.series |= {(read.source, population) for population in populations}
    if first is None:
        return None
    deliveries.drop_files(draft, former)
    publisher, recipes = first.reading.default_source, first.recipes
    inputs.record_input(
        draft, first.source, item, fetched.content_hash, publisher, recipes.signature(), seen_on
    )
    applied.files |= recipes.changes
    return first.source


@contextlib.contextmanager
def _failing_alone(name: str) -> Iterator[None]:
    """A file that no reader foresaw must not stop the refresh of every other source."""
    try:
        yield
    except (MemoryError, duckdb.OutOfMemoryException):
        raise InputError(name, "does not fit in memory", "Split it, or free some") from None
    except (TempoError, OSError, duckdb.OperationalError, duckdb.FatalException):
        raise
    except Exception as error:
        # Its words may quote a record.
        cause = f"could not be read ({type(error).__name__})"
        remedy = "Check the file; if it is sound, report this as a bug"
        raise InputError(name, cause, remedy) from error
