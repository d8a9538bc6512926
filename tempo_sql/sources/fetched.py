"""An input's files on this machine, downloaded if need be, and the hash of their content."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from msgspec import Struct

from tempo_sql.config.inputs import Input
from tempo_sql.files.listing import content_hash
from tempo_sql.files.locations import is_remote
from tempo_sql.sources.web.pacing import Patience
from tempo_sql.store.inputs import StoredInput, recorded_options


class Fetched(Struct, frozen=True):
    input: Input
    # Each with the name to show, if that is not its path. A query's rows are never on disk.
    files: Sequence[tuple[str | None, Path | bytes]]
    content_hash: str

    def matches(self, stored: StoredInput | None) -> bool:
        present = (recorded_options(self.input), self.content_hash)
        return stored is not None and (stored.options, stored.content_hash) == present

    def for_the_record(self, source: str) -> dict[str, str | None]:
        return {"source": source, "location": self.input.shown, "sha256": self.content_hash}


def fetch(
    item: Input,
    downloads: Path,
    stored: StoredInput | None = None,
    patience: Patience | None = None,
) -> Fetched:
    """What is `stored` need not be downloaded again, if the server confirms it."""
    if item.query:
        from tempo_sql.sources.queries import query_as_file

        rows = query_as_file(item, item.query)
        return Fetched(item, [(item.shown, rows)], hashlib.sha256(rows).hexdigest())
    if is_remote(item.location):
        from tempo_sql.sources.downloads import mirror

        def is_stored(copies: list[Path]) -> bool:
            return stored is not None and _combined_hash(copies) == stored.content_hash

        files: list[tuple[str | None, Path]] = [
            *mirror(item.location, item.options, downloads, is_stored if stored else None, patience)
        ]
    else:
        files = [(None, Path(item.location))]
    return Fetched(item, files, _combined_hash([path for _, path in files]))


def _combined_hash(paths: list[Path]) -> str:
    hashes = [content_hash(path) for path in paths]
    return hashes[0] if len(hashes) == 1 else hashlib.sha256("".join(hashes).encode()).hexdigest()
