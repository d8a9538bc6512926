"""Parquet: one file, or a folder of parts with some of their columns in names such as year=2018."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.grid import Grid, check_size, grid_of_columns

_NULL = "__HIVE_DEFAULT_PARTITION__"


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


class Part(NamedTuple):
    file: str
    content: bytes
    keys: Mapping[str, str]  # as its folders' names have them


def joined_parquet(folder: str, parts: Sequence[Part]) -> bytes:
    """The parts as one Parquet file."""
    from pyarrow import parquet

    # A code such as 005 stays text.
    texts = {k for p in parts for k, v in p.keys.items() if not re.fullmatch(r"0|[1-9]\d{0,8}", v)}
    tables: list[pa.Table] = []
    rows = 0
    for part in parts:
        with reading_parquet(part.file, part.content) as source:
            rows += source.metadata.num_rows
            check_size(folder, cells=rows * source.metadata.num_columns, rows=rows)
            table = source.read()
        for key, text in reversed(list(part.keys.items())):
            if unquote(key) not in table.column_names:
                value = pa.scalar(None if text == _NULL else unquote(text), pa.string())
                column = pa.repeat(value if key in texts else value.cast(pa.int32()), len(table))
                table = table.add_column(0, unquote(key), column)
        if tables and set(table.column_names) != set(tables[0].column_names):
            cause = f"has other columns than {parts[0].file}"
            raise InputError(part.file, cause, "Write the folder again, or load the two apart")
        tables.append(table)
    stream = io.BytesIO()
    try:
        parquet.write_table(pa.concat_tables(tables, promote_options="permissive"), stream)
    except pa.ArrowException as error:
        cause = f"its Parquet files do not make one table ({error})"
        raise InputError(folder, cause, "Write the folder again") from None
    return stream.getvalue()
