"""Each input's facts as it last gave them. Only a new content of that input, or its removal, takes them away.

New facts go into `lexis_fact` and `monthly_fact`, and `precedence` then sets aside those that do not count.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation
from msgspec import Struct

from tempo_sql.database.connection import ROWS_PER_GROUP, Connection, column, scalar
from tempo_sql.database.quoting import literal
from tempo_sql.readers.facts import ENUMS, Reading
from tempo_sql.readers.scratch import as_array, with_ids
from tempo_sql.readers.spellings import name_key, respelt
from tempo_sql.store import effort, precedence
from tempo_sql.store.unfinished import flags_as_of

_OF_POPULATIONS = (
    *precedence.COUNTED.values(),
    *(f"store.set_aside_{kind}" for kind in precedence.COUNTED),
)
_OF_FILES = ("store.deliveries", "store.file_parts", "store.file_remarks", "ledger")

_NAMES = """
select population from store.series where source = $1
union select population from store.deliveries where source = $1
union select unnest([population, parent]) from store.file_parts where source = $1
order by 1 desc
"""

_IS_UNUSED = """
with files as (select file_id from source_files where source = ? and input_key = ?)
select exists (from store.deliveries semi join files using (file_id))
    and not exists (from store.file_populations semi join files using (file_id))
"""


class File(Struct, frozen=True):
    source: str
    input_key: str
    name: str
    first_seen_on: date | None = None  # None for a simulation, which knows no today


def files_of(connection: Connection, source: str, input_key: str) -> dict[int, str]:
    """The name of each file that an input last gave, by id."""
    query = "select file_id, file from source_files where source = ? and input_key = ?"
    return dict(connection.execute(query, [source, input_key]).fetchall())


def put_file(connection: Connection, file: File, reading: Reading, former_id: int = 0) -> list[str]:
    """Store a file's facts in place of its former ones, and return its populations.

    Those whose rows are as before are left alone.
    """
    effort.work_fully_if_large(connection, sum(map(len, [*reading.facts, reading.monthly or ()])))
    file_id = former_id or scalar(
        connection, "select coalesce(max(file_id), 0) + 1 from source_files"
    )
    spelling = _Spelling(column(connection, _NAMES, [file.source]))
    chunks = list(_chunks(connection, file, file_id, reading, spelling))
    given = [code for chunk in chunks for code in chunk.populations]
    digests = {spelling.of(code): digest for code, digest in reading.digests.items()}
    populations, unchanged = dict.fromkeys(given), []
    if former_id:
        query = "select population, rows_hash from store.deliveries where file_id = ?"
        former = dict(connection.execute(query, [file_id]).fetchall())
        left_out = [code for code, digest in digests.items() if former.get(code) == digest]
        populations = dict.fromkeys([*left_out, *given])
        unchanged = [*set(left_out).difference(given), *_as_stored(connection, file_id, chunks)]
        _forget(connection, [file_id], but=unchanged)
    for chunk in chunks:
        chunk.insert(but=unchanged)

    connection.execute("delete from source_files where file_id = ?", [file_id])
    description = (file.source, file.input_key, file.name, reading.description, reading.credit)
    release = (reading.released_on, reading.is_whole_release)
    _append(connection, "source_files", [(file_id, *description, *release, 0)])
    names = {spelling.of(code): name for code, name in reading.names.items()}
    _append(
        connection,
        "store.deliveries",
        [
            (file_id, file.source, code, *name, reading.credit, digests.get(code))
            for code in populations
            for name in [names.get(code, (None, None))]
        ],
    )
    _append(
        connection,
        "store.file_remarks",
        [
            (file_id, file.source, code, remark.year, f"{file.name}: {remark.message}")
            for remark in reading.remarks
            for code in ([spelling.of(remark.population)] if remark.population else populations)
            if code in populations
        ],
    )
    links = [] if reading.parts is None else [row.values() for row in reading.parts.to_pylist()]
    parts = [
        (file_id, file.source, spelling.of(part), spelling.of(parent), *years, False)
        for part, parent, *years in links
    ]
    _append(connection, "store.file_parts", parts)
    ledger = [(file_id, file.source, file.name, *line) for line in reading.ledger]
    _append(connection, "ledger", ledger)
    return list(populations)


def put_simulation(connection: Connection, source: str, name: str, reading: Reading) -> None:
    """Make a reading the whole of a source that has no inputs."""
    drop_source(connection, source)
    put_file(connection, File(source, name, name), reading)
    precedence.settle(connection, source)


def set_load_orders(connection: Connection, source: str, by_key: Mapping[str, int]) -> None:
    """Inputs that are not among the keys stay, as older than all that are."""
    connection.execute(
        """update source_files
        set load_order = $3[list_position($2, input_key)] + (
            select coalesce(max(load_order), 0) from source_files
            where source = $1 and input_key <> '' and not list_contains($2, input_key)
        )
        where source = $1 and list_contains($2::varchar[], input_key)""",
        [source, list(by_key), list(by_key.values())],
    )


def is_unused(connection: Connection, source: str, input_key: str) -> bool:
    """Whether an input has figures, and none of them counts."""
    return bool(scalar(connection, _IS_UNUSED, [source, input_key]))


def drop_files(connection: Connection, file_ids: Collection[int]) -> None:
    """They stay in `source_files` until `drop_nameless_files`, as a held-back series may rest on them."""
    if file_ids:
        _forget(connection, list(file_ids))
        connection.execute(
            "update source_files set input_key = '' where list_contains(?, file_id)",
            [list(file_ids)],
        )


def drop_nameless_files(connection: Connection) -> None:
    connection.execute(
        """delete from source_files
        where input_key = '' and file_id not in (select file_id from store.file_populations)"""
    )


def drop_inputs(connection: Connection, source: str, but: Collection[str]) -> None:
    """Forget a source's inputs, but those with these keys."""
    others = "source = $1 and input_key <> '' and not list_contains($2::varchar[], input_key)"
    parameters = [source, list(but)]
    drop_files(
        connection,
        column(connection, f"select file_id from source_files where {others}", parameters),
    )
    connection.execute(f"delete from store.inputs where {others}", parameters)


def drop_source(connection: Connection, source: str) -> None:
    tables = (*_OF_POPULATIONS, *_OF_FILES, "store.file_populations", "store.recency", "held_back")
    for table in (*tables, "source_files", "store.inputs"):
        connection.execute(f"delete from {table} where source = ?", [source])


class _Spelling:
    """Names that differ only in case, spaces or Unicode form are spelt as the source first had them."""

    def __init__(self, known: Iterable[str]) -> None:
        self._names = {name_key(name): name for name in known}

    def of(self, name: str) -> str:
        return self._names.setdefault(name_key(name), name)

    def applied_to(self, rows: pa.Table) -> pa.Table:
        if all(self.of(name) == name for name in rows["population"].unique().to_pylist()):
            return rows
        populations = respelt(as_array(rows["population"]), self.of)
        return rows.set_column(rows.column_names.index("population"), "population", populations)


class _Chunk(Struct, frozen=True):
    """Some of a file's facts, with the columns of their table."""

    table: str
    rows: DuckDBPyRelation
    populations: list[str]

    def insert(self, but: Sequence[str] = ()) -> None:
        rows = self.rows
        if but:
            rows = rows.filter(f"not {_is_among(but)}")
        rows.insert_into(self.table)


def _as_stored(connection: Connection, file_id: int, chunks: Sequence[_Chunk]) -> list[str]:
    """Return the populations of which the chunks hold just the rows that their file gave before."""
    new: Counter[str] = Counter()
    old: Counter[str] = Counter()

    def hashes(rows: DuckDBPyRelation, table: str) -> dict[str, int]:
        like = connection.table(table)
        typed = [
            f"{name}::{kind}"
            for name, kind in zip(like.columns, like.types, strict=True)
            if name not in ("source", "population", "file_id")
        ]
        return dict(rows.aggregate(f"population, sum(hash(hash({', '.join(typed)})))").fetchall())

    if not (given := {code for chunk in chunks for code in chunk.populations}):
        return []
    for kind, counted in precedence.COUNTED.items():
        for table in (counted, f"store.set_aside_{kind}"):
            own = connection.table(table).filter(f"file_id = {file_id} and {_is_among(given)}")
            old.update(hashes(own, counted))
    for chunk in chunks:
        new.update(hashes(chunk.rows, chunk.table))
    return [code for code in given if new[code] == old[code]]


def _is_among(populations: Collection[str]) -> str:
    return f"population in ({', '.join(map(literal, populations))})"


def _chunks(
    connection: Connection, file: File, file_id: int, reading: Reading, spelling: _Spelling
) -> Iterator[_Chunk]:
    released_on = reading.released_on.isoformat() if reading.released_on else None
    of_file = {
        "source": literal(file.source),
        "released_on": f"cast({literal(released_on)} as date)",
        "file_id": str(file_id),
    }

    def chunk(table: str, rows: pa.Table, expressions: Mapping[str, str]) -> _Chunk:
        # As a relation: a registered table would stay in memory until the commit.
        batches = pa.Table.from_batches(rows.to_batches(ROWS_PER_GROUP), rows.schema)
        columns = (
            f"{expressions.get(name, name)} as {name}" for name in connection.table(table).columns
        )
        populations = sorted(rows["population"].unique().to_pylist())
        return _Chunk(table, connection.from_arrow(batches).select(", ".join(columns)), populations)

    if reading.monthly is not None:
        yield chunk("monthly_fact", spelling.applied_to(reading.monthly), of_file)
    of_facts = of_file | {"line": "if(is_absent, 0, line)"}
    if file.first_seen_on:
        of_facts["flags"] = flags_as_of(file.first_seen_on)
    for given in filter(len, reading.facts):
        facts = with_ids(spelling.applied_to(given))
        # Each word of a dictionary is cast once, and not in every row.
        kinds = {
            name: f"try_cast({_words(facts, name)} as {kind}[])[{name}_id + 1]"
            for name, kind in ENUMS.items()
        }
        facts = facts.append_column("is_by_order", _is_by_order(facts))
        yield chunk("store.lexis_fact", facts, of_facts | kinds)


def _words(facts: pa.Table, name: str) -> list[str]:
    """Return what the ids of a column stand for."""
    return list(facts[name].chunk(0).dictionary.to_pylist())


def _is_by_order(facts: pa.Table) -> pa.Array:
    """Whether each fact's population has its measure by birth order here."""
    populations, measures, order_kinds = (
        facts[f"{name}_id"].to_numpy() for name in ("population", "measure", "order_kind")
    )
    has_order = np.array([word != "all" for word in _words(facts, "order_kind")])[order_kinds]
    pairs = populations * len(_words(facts, "measure")) + measures
    found = np.zeros(pairs.max() + 1, bool)
    found[pairs[has_order]] = True
    return pa.array(found[pairs])


def _forget(connection: Connection, file_ids: list[int], but: Sequence[str] = ()) -> None:
    """Delete what these files gave, but the facts of these populations."""
    of_files = f"file_id in ({', '.join(map(str, file_ids))})"
    for table in _OF_POPULATIONS:
        connection.execute(
            f"delete from {table} where {of_files} and population not in (select unnest(?::varchar[]))",
            [list(but)],
        )
    connection.execute(";".join(f"delete from {table} where {of_files}" for table in _OF_FILES))


def _append(connection: Connection, table: str, rows: Sequence[tuple[object, ...]]) -> None:
    if rows:
        columns = {f"c{i}": list(values) for i, values in enumerate(zip(*rows, strict=True))}
        connection.from_arrow(pa.table(columns)).insert_into(table)
