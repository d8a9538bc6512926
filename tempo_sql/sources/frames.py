"""A data frame, or the rows of a query, as the bytes of a file that holds a plain table."""

from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from tempo_sql.database.connection import arrow_table, open_database
from tempo_sql.errors import RecordError
from tempo_sql.readers.formats.contents import contents_of
from tempo_sql.readers.plain.columns import MARK, checked_columns, without_row_numbers


def frame_as_file(name: str, frame: Any, sql: str | None = None) -> bytes:
    """Returns the plain table that a frame is, or that `sql` makes of it. Its records are not kept."""
    if sql is not None:
        from tempo_sql.readers.query import queried  # it needs the vocabulary, which is large

        return table_as_file(name, queried(contents_of(name, records_as_file(name, frame)), sql))
    table = _as_table(name, frame)
    kept = without_row_numbers(table.column_names)
    return table_as_file(name, table.drop_columns(list(set(table.column_names) - set(kept))))


def records_as_file(name: str, frame: Any) -> bytes:
    """Returns any frame as Parquet, with its rows and columns as they are."""
    sink = pa.BufferOutputStream()
    pq.write_table(_as_table(name, frame).replace_schema_metadata(), sink)
    return bytes(sink.getvalue())


def _as_table(name: str, frame: Any) -> pa.Table:
    try:
        return pa.table(_eager(frame))
    except (pa.ArrowException, duckdb.Error, TypeError, ValueError) as error:
        cause = f"cannot be read as a table ({type(error).__name__})"
        raise RecordError(name, cause, "Give each column one name and one type") from None


def _eager(frame: Any) -> Any:
    if not hasattr(frame, "__arrow_c_stream__"):
        return frame.collect()
    if not type(frame).__module__.startswith("pandas"):
        return frame
    # A Series is what a groupby gives, and Arrow has no column for 1, 2 and '3+' side by side.
    frame = frame.to_frame() if frame.ndim == 1 else frame
    levels = [name for name in frame.index.names if name not in (None, *frame.columns)]
    frame = frame.reset_index(levels).reset_index(drop=True)
    mixed = [name for name, kind in frame.dtypes.items() if str(kind) in ("object", "category")]
    return frame.astype(dict.fromkeys(mixed, "string"))


def table_as_file(name: str, table: pa.Table) -> bytes:
    """Sorted, so that the same rows give the same bytes."""
    with open_database() as connection:
        connection.register("given", checked_columns(name, table))
        table = arrow_table(connection, "from given order by all")
    sink = pa.BufferOutputStream()
    pq.write_table(table.replace_schema_metadata({MARK: ""}), sink, compression="zstd")
    return bytes(sink.getvalue())
