"""Of a changed file, only the populations whose rows changed are checked. A digest of its rows tells."""

from collections.abc import Callable, Mapping, Sequence, Set
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc
from msgspec.structs import replace

from tempo_sql.database.quoting import literal
from tempo_sql.errors import InputError
from tempo_sql.readers.facts import KINDS, Reading
from tempo_sql.readers.scratch import scratch_connection, with_ids

Only = Sequence[str] | None  # some populations, or all


def digests_of(rows: pa.Table, salt: object) -> dict[str, str]:
    """Return a hash of each population's rows, and of the `salt`: all else that its facts rest on."""
    columns = [name for name in rows.column_names if name != "population"]
    rows = with_ids(rows)
    # A kind is hashed by its id, and the words for the ids go into the salt.
    kinds = [name for name in KINDS if f"{name}_id" in rows.column_names]
    words = [it.dictionary.to_pylist() for name in kinds for it in rows[name].chunks[:1]]
    listed = ", ".join(f"{name}_id" if name in kinds else name for name in columns)
    digest = f"md5({literal(f'{salt!r} {words} {listed}')} || population || ' ' || sum(hash(hash({listed}))))"
    with scratch_connection(len(rows)) as connection:
        hashed = connection.from_arrow(rows).aggregate(f"population, {digest}", "population")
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
    """Return these populations' rows. The column is a dictionary."""
    if populations is None:
        return rows
    wanted = pa.array(populations, pa.string())
    chosen = [pc.is_in(it.dictionary, wanted).take(it.indices) for it in rows["population"].chunks]
    return rows.filter(pa.chunked_array(chosen, pa.bool_()))
