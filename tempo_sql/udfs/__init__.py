"""The solvers as SQL functions."""

import inspect
from collections.abc import Callable, Iterable
from functools import cache

import duckdb
import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType

from tempo_sql.udfs import (
    areas,
    cohort,
    forecast,
    period,
    rate_forecast,
    standard_errors,
    survey,
    timing,
)
from tempo_sql.udfs.binding import Udf

UDFS = {
    value.name: value
    for module in (cohort, timing, period, standard_errors, forecast, rate_forecast, areas, survey)
    for value in vars(module).values()
    if isinstance(value, Udf)
}

_TYPE_NAMES = {"double": "DOUBLE", "int32": "INTEGER", "bool": "BOOLEAN", "string": "VARCHAR"}


def register(connection: duckdb.DuckDBPyConnection) -> None:
    """Add the functions to a DuckDB connection. Doing so twice is harmless."""
    _create(connection, UDFS.values())


def register_called(connection: duckdb.DuckDBPyConnection, sql: str) -> None:
    """Add only the functions that some of the package's own SQL names, which is quicker."""
    text = sql.lower()
    _create(connection, (function for name, function in UDFS.items() if f"{name}(" in text))


def _create(connection: duckdb.DuckDBPyConnection, functions: Iterable[Udf]) -> None:
    parsed = cache(connection.dtype)
    for function in functions:
        try:
            connection.create_function(
                function.name,
                with_fixed_arity(function),
                [parsed(sql_type(parameter)) for parameter in function.parameters],
                parsed(sql_type(function.returns)),
                type=PythonUDFType.ARROW,
                null_handling=FunctionNullHandling.SPECIAL,
            )
        except (duckdb.NotImplementedException, duckdb.CatalogException) as error:
            if "already" not in str(error):
                raise


def sql_type(kind: pa.DataType) -> str:
    if pa.types.is_list(kind):
        return f"{sql_type(kind.value_type)}[]"
    if pa.types.is_struct(kind):
        return f"STRUCT({', '.join(f'{field.name} {sql_type(field.type)}' for field in kind)})"
    return _TYPE_NAMES[str(kind)]


def with_fixed_arity(function: Udf) -> Callable[..., pa.Array]:
    """Engines count a function's parameters from its signature."""

    def call(*columns: pa.Array) -> pa.Array:
        return function.on_columns(*columns)

    parameters = [
        inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD)
        for name in function.parameter_names
    ]
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return call
