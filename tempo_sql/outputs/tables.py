"""The tables that leave the warehouse: the results, their history and the user's own, never the raw facts."""

from collections.abc import Mapping
from dataclasses import dataclass

from tempo_sql.database.connection import PUBLIC_TABLES, Connection, has_table, scalar
from tempo_sql.database.quoting import identifier
from tempo_sql.errors import TempoError
from tempo_sql.models.plan import current_plan
from tempo_sql.store.state import read_built
from tempo_sql.store.warehouse import Warehouse

# The stored tables that leave too, with their keys.
_STORED_KEYS = {
    "held_back": ["source", "population"],
    "refresh_runs": ["run_id"],
    "revisions": ["source", "population", "indicator", "year", "cohort", "run_id"],
}

_DEFINITIONS = f"""
select
    tables.table_name,
    coalesce(tables.comment, ''),
    list((column_name, data_type, coalesce(columns.comment, '')) order by column_index)
from ({PUBLIC_TABLES}) as tables
inner join duckdb_columns() as columns using (table_oid)
group by all
order by 1
"""


@dataclass(frozen=True)
class Column:
    name: str
    type: str  # as DuckDB names it
    description: str


@dataclass(frozen=True)
class PublicTable:
    name: str
    description: str
    columns: list[Column]
    key: list[str]  # none if rows may repeat
    is_own: bool = False  # made by a user's model, so it may change its shape or go

    @property
    def select(self) -> str:
        order = ", ".join(map(identifier, self.key)) or "all"
        return f"select * from main.{identifier(self.name)} order by {order}"


def open_results(place: Warehouse) -> Connection:
    """Refuses a warehouse that never held data, so that a mistyped --warehouse cannot blank a dashboard."""
    if place.database.exists():
        connection = place.read()
        if _has_held_data(connection):
            return connection
        connection.close()
    raise TempoError(
        f"Nothing is loaded in {place.folder}. Run `tempo-sql load PATH` or `tempo-sql demo`, or "
        "name another --warehouse."
    )


def public_tables(connection: Connection) -> list[PublicTable]:
    """As the file holds them, which an earlier version may have built."""
    own = read_built(connection).keys
    keys = {model.table: model.key for model in current_plan().results} | _STORED_KEYS | own
    tables = []
    for name, description, definitions in connection.execute(_DEFINITIONS).fetchall():
        if name in keys:
            columns = [Column(*definition) for definition in definitions]
            has_key = {column.name for column in columns}.issuperset(keys[name])
            key = keys[name] if has_key else []
            tables.append(PublicTable(name, description, columns, key, is_own=name in own))
    return tables


def summary(rows: Mapping[str, int]) -> str:
    return f"{len(rows)} table{'' if len(rows) == 1 else 's'} ({sum(rows.values()):,} rows)"


def _has_held_data(connection: Connection) -> bool:
    loaded = [
        "revisions",
        *(model.name for model in current_plan().results if model.scope and model.is_stored),
    ]
    return any(_has_rows(connection, name) for name in loaded) or scalar(
        connection, "select exists (from refresh_runs where command = 'remove')"
    )


def _has_rows(connection: Connection, name: str) -> bool:
    return has_table(connection, name) and scalar(connection, f"select exists (from {name})")
