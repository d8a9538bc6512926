"""Rows as text: aligned for people, CSV or JSON for programs."""

import csv
import decimal
import json
import math
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import click

from tempo_sql.errors import TempoError

if TYPE_CHECKING:
    import pyarrow as pa

Rows = Iterable[Sequence[Any]]

_AS_THEY_ARE = {str, int, bool, type(None)}  # in JSON


def rows_of(table: "pa.Table") -> Rows:
    try:
        for batch in table.to_batches(10_000):
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
    except (OverflowError, ValueError) as error:
        raise TempoError(f"A value cannot be printed ({error}). Cast it to varchar.") from None


def print_table(names: Sequence[str], rows: Rows, decimals: int | None = None) -> None:
    """Numbers stand to the right, with `decimals` or else as many as their column needs, up to six."""
    columns = list(zip(*rows, strict=True)) or [() for _ in names]
    aligned = [
        _aligned(name, values, decimals) for name, values in zip(names, columns, strict=True)
    ]
    click.echo("\n".join("  ".join(line).rstrip() for line in zip(*aligned, strict=True)))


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


def _aligned(name: str, values: Sequence[Any], decimals: int | None) -> list[str]:
    if decimals is None:
        floats = {value for value in values if isinstance(value, float)}
        decimals = next((n for n in range(6) if all(round(x, n) == x for x in floats)), 6)
    texts = [_text(value, decimals) for value in values]
    width = max(map(len, [name, *texts]))
    kinds = set(map(type, values))
    is_numeric = all(issubclass(kind, int | float | decimal.Decimal | None) for kind in kinds)
    justify = str.rjust if is_numeric else str.ljust
    return [justify(text, width) for text in (name, "-" * width, *texts)]


def _text(value: Any, decimals: int) -> str:
    if isinstance(value, float):
        return (
            f"{value:.1e}" if decimals == 6 and 0 < abs(value) < 1e-6 else f"{value:.{decimals}f}"
        )
    if isinstance(value, bool):
        return str(value).lower()
    return "NULL" if value is None else str(value)
