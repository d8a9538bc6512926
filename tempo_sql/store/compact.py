"""The largest results keep their series as enums, since two texts a row take a third of the time to store.

Users read each through a view that makes text of them again. Unlike a join, that keeps the rows' order.
"""

from collections.abc import Iterable

from tempo_sql.database.connection import Connection, column
from tempo_sql.database.quoting import identifier, literal
from tempo_sql.models.model import SERIES, Model


def create_view(model: Model) -> str:
    columns = (
        f"cast({name} as varchar) as {name}" if name in SERIES else identifier(name)
        for name in model.columns
    )
    return f"create view {model.name} as select {', '.join(columns)} from {model.storage}"


def admit_series(connection: Connection, models: Iterable[Model]) -> None:
    """Widen the enums, which all the compact tables share, to every series that is stored."""
    tables = [model.storage for model in models if model.is_compact]
    for key in SERIES:
        query = f"select unnest(enum_range(any_value({key}))) from (from {tables[0]} limit 0)"
        held = set(column(connection, query))
        if new := set(column(connection, f"select {key} from store.series")) - held:
            names = ", ".join(map(literal, sorted(held | new)))
            connection.execute(
                ";".join(f"alter table {table} alter {key} type enum({names})" for table in tables)
            )
