"""Rows as text: aligned for people, CSV or JSON for programs."""

import csv
import decimal
import json
import math
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from tempo_sql.errors import TempoError
from tempo_sql.outputs.text_table import Rows, aligned_lines

if TYPE_CHECKING:
    import pyarrow as pa

_AS_THEY_ARE = {str, int, bool, type(None)}  # in JSON


def rows_of(table: "pa.Table") -> Rows:
    try:
        for batch in table.to_batches(10_000):
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
    except (OverflowError, ValueError) as error:
        raise TempoError(f"A value cannot be printed ({error}). Cast it to varchar.") from None


def print_table(names: Sequence[str], rows: Rows, decimals: int | None = None) -> None:
    click.echo("\n".join(aligned_lines(names, rows, decimals)))


def print_csv(names: Sequence[str], rows: Rows) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(names)
    writer.writerows(rows)


def print_json_rows(names: Sequence[str], rows: Rows) -> None:
    keys = [name if name not in names[:i] else f"{name}_{i + 1}" for i, name in enumerate(names)]
    encode, write = json.JSONEncoder(default=str).encode, sys.stdout.write
    write("[")
    for number, row in enumerate(rows):
        values = [value if type(value) in _AS_THEY_ARE else _plain(value) for value in row]
        write((",\n " if number else "") + encode(dict(zip(keys, values, strict=True))))
    write("]\n")


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, decimal.Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    return value
