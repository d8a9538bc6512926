"""Turns a function of numpy arrays into a function of Arrow columns, for any SQL engine."""

import inspect
from collections import defaultdict
from collections.abc import Callable, Generator, Mapping, Sequence
from itertools import islice, pairwise
from types import GeneratorType
from typing import Any

import numpy as np
import pyarrow as pa
from msgspec import Struct

NUMBER, INTEGER, FLAG, TEXT = pa.float64(), pa.int32(), pa.bool_(), pa.string()
NUMBERS = pa.list_(NUMBER)

_DTYPES = {NUMBER: np.float64, INTEGER: np.int32, FLAG: np.bool_}

Columns = Mapping[str, Any]
# A solver of a list of problems, with its further arguments; and some problems for it.
_Request = tuple[tuple[Any, ...], Sequence[Any]]
Solving = Generator[_Request, list[Any], Columns]  # a function that calls `together`


def rows_of(**fields: pa.DataType) -> pa.DataType:
    """A list of structs. A function returns it as `Columns`: an array for each field."""
    return pa.list_(pa.struct(fields))


def record_of(**fields: pa.DataType) -> pa.DataType:
    """A struct. A function returns it as a mapping from each field to its value."""
    return pa.struct(fields)


class Udf(Struct, frozen=True):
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
        arguments, nulls = zip(*(_values(column) for column in columns), strict=True)
        has_null = np.logical_or.reduce(nulls)
        try:
            results = [
                None if is_null else self.function(*row)
                for is_null, *row in zip(has_null.tolist(), *arguments, strict=True)
            ]
            _finish(results)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None
        return _column(results, self.returns)


def udf(*parameters: pa.DataType, returns: pa.DataType) -> Callable[[Callable[..., Any]], Udf]:
    """Declare a SQL function. Its name and docstring become the SQL name and its reference."""
    return lambda function: Udf(function, parameters, returns)


def together(solve: Callable[..., list[Any]], problems: Sequence[Any], *settings: Any) -> _Request:
    """Yield this to get `solve(problems, *settings)`, from one call for all of a batch's rows."""
    return (solve, *settings), problems


def stacked(parts: Sequence[Columns]) -> Columns:
    """Several sets of rows as one."""
    if len(parts) < 2:
        return parts[0] if parts else {}
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _finish(results: list[Any]) -> None:
    """Put in place of each function that waits on `together` what it returns in the end."""
    answers: dict[int, Any] = {
        row: None for row, result in enumerate(results) if isinstance(result, GeneratorType)
    }
    while answers:
        asked: dict[tuple[Any, ...], dict[int, Sequence[Any]]] = defaultdict(dict)
        for row, answer in answers.items():
            try:
                solver, problems = results[row].send(answer)
                asked[solver][row] = problems
            except StopIteration as end:
                results[row] = end.value
        answers = {}
        for (solve, *settings), by_row in asked.items():
            solutions = iter(solve([one for some in by_row.values() for one in some], *settings))
            answers |= {row: list(islice(solutions, len(some))) for row, some in by_row.items()}


def _values(column: pa.Array | pa.ChunkedArray) -> tuple[list[Any], Any]:
    """Each row's value, and whether that is or holds a NULL."""
    if isinstance(column, pa.ChunkedArray):
        column = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    is_null = column.is_null().to_numpy(zero_copy_only=False)
    if not (pa.types.is_list(column.type) or pa.types.is_large_list(column.type)):
        return column.to_pylist(), is_null
    edges = column.offsets.to_numpy()
    numbers = column.values.to_numpy(zero_copy_only=False)
    if column.values.null_count:
        nulls = np.cumsum(column.values.is_null().to_numpy(zero_copy_only=False))
        is_null = is_null | (np.diff(np.concatenate([[0], nulls])[edges]) > 0)
    return [numbers[start:end] for start, end in pairwise(edges.tolist())], is_null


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
