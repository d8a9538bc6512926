"""Of a changed file, only the populations whose rows changed are checked. A digest of its rows tells."""

from collections.abc import Callable, Mapping, Sequence, Set
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc
from msgspec.structs import replace

from tempo_sql.database.quoting import literal
from tempo_sql.errors import InputError
from tempo_sql.readers.facts import Reading
from tempo_sql.readers.scratch import scratch_connection

Only = Sequence[str] | None  # some populations, or all


def digests_of(rows: pa.Table, salt: object) -> dict[str, str]:
    """Return a hash of each population's rows, and of the `salt`: all else that its facts rest on."""
    columns = ", ".join(rows.column_names)
    digest = f"md5({literal(f'{salt!r} {columns}')} || sum(hash(hash({columns}))))"
    with scratch_connection(len(rows)) as connection:
        hashed = connection.from_arrow(rows).aggregate(f"population, {digest}")
        return dict(sorted(hashed.fetchall()))


def read_changed(
    digests: Mapping[str, str], stored: Set[str], read: Callable[[Only], Reading]
) -> Reading:
    """Return what `read` gives for the populations whose digests are not stored."""
    changed = [code for code, digest in digests.items() if digest not in stored]
    if len(changed) < len(digests):
        # A refusal or a remark may speak of the whole table, so then all of it is checked.
        with suppress(InputError):
            if not (reading := read(changed)).remarks:
                return replace(reading, digests=digests)
    reading = read(None)
    return reading if reading.remarks else replace(reading, digests=digests)


def rows_of(populations: Only, rows: pa.Table) -> pa.Table:
    if populations is None:
        return rows
    return rows.filter(pc.is_in(rows["population"], pa.array(populations, pa.string())))
