"""Parquet, as rows under a header like any other table."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.grid import Grid, check_size, grid_of_columns


def is_parquet(content: bytes) -> bool:
    return content.startswith(b"PAR1")


@contextmanager
def reading_parquet(file: str, content: bytes) -> Iterator[Any]:
    """The open file. Whatever goes wrong while it is read is reported as its fault."""
    from pyarrow import parquet

    try:
        yield parquet.ParquetFile(pa.BufferReader(content))
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        cause = f"cannot be read as a flat Parquet table ({str(error).splitlines()[0]})"
        raise InputError(file, cause, "Download or write it again") from None


def parquet_table(file: str, content: bytes) -> pa.Table:
    with reading_parquet(file, content) as source:
        # pandas saves its row numbers under such a name.
        names = [name for name in source.schema_arrow.names if name != "__index_level_0__"]
        rows = source.metadata.num_rows
        check_size(file, cells=rows * len(names), rows=rows, columns=len(names))
        return source.read(names)


def parquet_grid(file: str, content: bytes) -> Grid:
    """Return the column names as line 1, over the data."""
    table = parquet_table(file, content)
    with reading_parquet(file, content):
        columns = [it.cast(_cell_type(it.type), safe=False) for it in table.columns]
    lines = np.arange(1, len(table) + 2, dtype=np.int32)
    return grid_of_columns(
        file, columns, lines, np.full_like(lines, len(columns)), table.column_names
    )


def _cell_type(kind: pa.DataType) -> pa.DataType:
    is_numeric = (
        pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    )
    return pa.float64() if is_numeric else pa.string()
