"""Turns a function of numpy arrays into a function of Arrow columns, for any SQL engine."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

NUMBER, INTEGER, FLAG, TEXT = pa.float64(), pa.int32(), pa.bool_(), pa.string()
NUMBERS = pa.list_(NUMBER)

_DTYPES = {NUMBER: np.float64, INTEGER: np.int32, FLAG: np.bool_}

Columns = Mapping[str, Any]


def rows_of(**fields: pa.DataType) -> pa.DataType:
    """A list of structs. A function returns it as `Columns`: an array for each field."""
    return pa.list_(pa.struct(fields))


def record_of(**fields: pa.DataType) -> pa.DataType:
    """A struct. A function returns it as a mapping from each field to its value."""
    return pa.struct(fields)


@dataclass(frozen=True)
class Udf:
    """A SQL function. NULL in, even within a list, gives NULL out; so do NaN and infinity."""

    function: Callable[..., Any]
    parameters: tuple[pa.DataType, ...]
    returns: pa.DataType

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def parameter_names(self) -> list[str]:
        return list(inspect.signature(self.function).parameters)

    def on_columns(self, *columns: pa.Array | pa.ChunkedArray) -> pa.Array:
        arguments = zip(*(_values(column) for column in columns), strict=True)
        try:
            results = [
                None if any(value is None for value in row) else self.function(*row)
                for row in arguments
            ]
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None
        return _column(results, self.returns)


def udf(*parameters: pa.DataType, returns: pa.DataType) -> Callable[[Callable[..., Any]], Udf]:
    """Declare a SQL function. Its name and docstring become the SQL name and its reference."""
    return lambda function: Udf(function, parameters, returns)


def stacked(parts: Sequence[Columns]) -> Columns:
    """Several sets of rows as one."""
    if len(parts) < 2:
        return parts[0] if parts else {}
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _values(column: pa.Array | pa.ChunkedArray) -> list[Any]:
    if isinstance(column, pa.ChunkedArray):
        column = column.combine_chunks()
    if not (pa.types.is_list(column.type) or pa.types.is_large_list(column.type)):
        return list(column.to_pylist())
    edges = column.offsets.to_numpy()
    numbers = column.values.to_numpy(zero_copy_only=False)
    is_null = column.is_null().to_numpy(zero_copy_only=False)
    if column.values.null_count:
        nulls = np.cumsum(column.values.is_null().to_numpy(zero_copy_only=False))
        is_null = is_null | (np.diff(np.concatenate([[0], nulls])[edges]) > 0)
    return [None if is_null[i] else numbers[edges[i] : edges[i + 1]] for i in range(len(column))]


def _column(results: Sequence[Any], kind: pa.DataType) -> pa.Array:
    is_null = np.array([result is None for result in results], dtype=bool)
    if pa.types.is_struct(kind):
        children = [
            _column(
                [None if result is None else result[field.name] for result in results], field.type
            )
            for field in kind
        ]
        return pa.StructArray.from_arrays(children, fields=list(kind), mask=pa.array(is_null))
    if not pa.types.is_list(kind):
        return _primitive([0 if result is None else result for result in results], kind, is_null)

    item = kind.value_type
    if pa.types.is_struct(item):
        lengths = [len(rows[item[0].name]) if rows else 0 for rows in results]
        columns = stacked([rows for rows in results if rows])
        children = [_primitive(columns.get(field.name, []), field.type) for field in item]
        values = pa.StructArray.from_arrays(children, fields=list(item))
    else:
        lengths = [0 if result is None else len(result) for result in results]
        values = _primitive(np.concatenate([[], *(r for r in results if r is not None)]), item)
    edges = pa.array(np.cumsum([0, *lengths]), pa.int32())
    return pa.ListArray.from_arrays(edges, values, mask=pa.array(is_null))


def _primitive(values: Any, kind: pa.DataType, is_null: Any = False) -> pa.Array:
    array: Any = np.asarray(values, dtype=_DTYPES[kind])
    return pa.array(array, kind, mask=~np.isfinite(array) | is_null)
