"""From a source's fetched inputs into a draft's facts."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tempo_sql.commands.pending import Source
from tempo_sql.commands.reader import Reader
from tempo_sql.commands.run import Applied
from tempo_sql.config.inputs import ranks
from tempo_sql.database.connection import Connection
from tempo_sql.errors import InputError
from tempo_sql.files.secrets import redacted
from tempo_sql.sources.fetched import Fetched
from tempo_sql.store import facts
from tempo_sql.store.format_3 import rereading
from tempo_sql.store.inputs import record_input
from tempo_sql.store.releases import settle_releases
from tempo_sql.store.state import now


@dataclass
class Ingest:
    draft: Connection
    reader: Reader
    files: dict[Path, str | bytes | None] = field(default_factory=dict)  # to save with the draft

    def store(self, fetched: Fetched, source: str | None, load_order: int) -> str | None:
        """Put an input in place of what it held before. Return its source, or None if it held nothing."""
        item, first = fetched.input, None
        for read in self.reader.read(fetched, source):
            if first is None:
                first = read
                facts.drop_inputs(self.draft, read.source, [item.key])
            populations = facts.add_file(
                self.draft, read.source, item.key, read.file, read.reading, load_order, now().date()
            )
            self.reader.describe(read, populations)
        if first is None:
            return None
        publisher, recipes = first.reading.default_source, first.recipes
        record_input(
            self.draft, first.source, item, fetched.content_hash, publisher, recipes.signature()
        )
        self.files |= recipes.changes
        return first.source

    def store_whole(self, source: Source, fetched: Sequence[Fetched]) -> None:
        """Read a source afresh, since a change to one file can bring back what it had replaced."""
        order = ranks(source.inputs)
        thrown_away = order.keys() - {item.input.key for item in fetched}
        kept = {source.known[key].key: order[key] for key in thrown_away}
        facts.drop_inputs(
            self.draft, source.name, {i.key for i in source.known.values()} - set(kept)
        )
        facts.set_load_orders(self.draft, source.name, kept)
        for item in fetched:
            with _failing_alone(item.input.shown):
                if not self.store(item, source.name, order[item.input.key]):
                    raise self.reader.nothing_in(item.input.shown)


@contextlib.contextmanager
def _failing_alone(name: str) -> Iterator[None]:
    """A file that no reader foresaw must not stop the refresh of every other source."""
    try:
        yield
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        MemoryError,
        TypeError,
        ValueError,
    ) as error:
        cause = f"could not be read ({type(error).__name__}: {redacted(str(error))})"
        raise InputError(
            name, cause, "Check the file; if it is sound, report this as a bug"
        ) from error


def read_again(
    source: Source, fetched: Sequence[Fetched], reader: Reader, draft: Connection
) -> Applied:
    is_first_by_recipes = source.predates_recipes(fetched)
    if is_first_by_recipes:
        rereading.remember_figures(draft, source.name)
    ingest = Ingest(draft, reader)
    ingest.store_whole(source, fetched)
    notes = reader.notes() + settle_releases(draft, source.name)
    if is_first_by_recipes and reader.recipes:
        notes += rereading.differences(draft, source.name)
    return Applied([source.name], notes, files=ingest.files)
