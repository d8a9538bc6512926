"""Writing what was read into `lexis_fact`, `monthly_fact` and their companions."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import ColumnExpression, ConstantExpression, SQLExpression

from tempo_sql.database.connection import ROWS_PER_GROUP, Connection, column, scalar
from tempo_sql.readers.facts import Reading
from tempo_sql.store.unfinished import flags_as_of

_FILE_TABLES = (
    "monthly_fact",
    "lexis_fact",
    "store.file_populations",
    "store.file_remarks",
    "ledger",
    "source_files",
)


def next_load_order(connection: Connection) -> int:
    return int(scalar(connection, "select coalesce(max(load_order), 0) + 1 from source_files"))


def set_load_orders(connection: Connection, source: str, by_key: Mapping[str, int]) -> None:
    for key, load_order in by_key.items():
        connection.execute(
            "update source_files set load_order = ? where source = ? and input_key = ?",
            [load_order, source, key],
        )


def keys_with_facts(connection: Connection, source: str) -> set[str]:
    query = """select input_key from source_files semi join store.file_populations using (file_id)
        where source = ?"""
    return set(column(connection, query, [source]))


def add_file(
    connection: Connection,
    source: str,
    input_key: str,
    file: str,
    reading: Reading,
    load_order: int,
    read_on: date | None = None,
) -> list[str]:
    """Store one file's facts, and return its populations. A simulation has no `read_on`."""
    file_id = scalar(connection, "select coalesce(max(file_id), 0) + 1 from source_files")
    connection.execute(
        "insert into source_files values (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [
            *(file_id, source, input_key, file, reading.description, reading.credit),
            *(reading.released_on, reading.is_whole_release, load_order),
        ],
    )
    of_file = {"source": source, "released_on": reading.released_on, "file_id": file_id}
    computed = {name: ConstantExpression(value) for name, value in of_file.items()}
    if read_on:
        computed["flags"] = SQLExpression(flags_as_of(read_on))
    columns = [
        computed.get(name, ColumnExpression(name))
        for name in connection.table("lexis_fact").columns
    ]
    populations = dict.fromkeys(_add_months(connection, source, file_id, reading))
    for facts in reading.facts:
        populations.update(dict.fromkeys(facts["population"].unique().to_pylist()))
        by_order = facts["measure"].filter(pc.not_equal(facts["order_kind"], "all")).unique()
        facts = facts.append_column("is_by_order", pc.is_in(facts["measure"], by_order))
        # As a relation: a registered table would stay in memory until the commit.
        batches = facts.to_batches(ROWS_PER_GROUP)
        rows = connection.from_arrow(pa.Table.from_batches(batches, facts.schema))
        rows.select(*columns).insert_into("lexis_fact")

    _append(
        connection,
        "store.file_populations",
        [
            (file_id, source, code, *reading.names.get(code, (None, None)), reading.credit)
            for code in populations
        ],
    )
    _append(
        connection,
        "store.file_remarks",
        [
            (file_id, source, code, remark.year, f"{file}: {remark.message}")
            for remark in reading.remarks
            for code in ([remark.population] if remark.population else populations)
            if code in populations
        ],
    )
    _append(connection, "ledger", [(file_id, source, file, *line) for line in reading.ledger])
    return list(populations)


def drop_inputs(connection: Connection, source: str, keys: Collection[str] | None = None) -> None:
    """Forget some of a source's inputs, or all of them."""
    chosen = "source = $1 and ($2::varchar[] is null or list_contains($2, input_key))"
    parameters = [source, None if keys is None else list(keys)]
    if scalar(connection, f"select count(*) from source_files where {chosen}", parameters):
        for table in _FILE_TABLES:
            connection.execute(
                f"""delete from {table}
                where source = $1 and file_id in (select file_id from source_files where {chosen})""",
                parameters,
            )
    connection.execute(f"delete from store.inputs where {chosen}", parameters)


def _add_months(connection: Connection, source: str, file_id: int, reading: Reading) -> list[str]:
    """Store one file's months, and return their populations."""
    if reading.monthly is None:
        return []
    rows = connection.from_arrow(reading.monthly)
    of_file = connection.sql(
        "select source, released_on, file_id from source_files where source = $1 and file_id = $2",
        params=[source, file_id],
    )
    rows.cross(of_file).select(*connection.table("monthly_fact").columns).insert_into(
        "monthly_fact"
    )
    populations: list[str] = reading.monthly["population"].unique().to_pylist()
    return populations


def _append(connection: Connection, table: str, rows: Sequence[tuple[object, ...]]) -> None:
    if rows:
        columns = {f"c{i}": list(values) for i, values in enumerate(zip(*rows, strict=True))}
        connection.from_arrow(pa.table(columns)).insert_into(table)
