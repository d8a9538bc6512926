"""Runs the script in a SparkSession. The driver sends statements and never fetches a row."""

import contextlib
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

import pyarrow as pa

from tempo_sql.errors import TempoError
from tempo_sql.models.scheduling import Step, run_in_order
from tempo_sql.outputs.spark.script import Script, spark_type
from tempo_sql.udfs import UDFS, sql_type

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_STATEMENTS_AT_ONCE = 4


def register_on_spark(spark: "SparkSession") -> None:
    """Add the solver functions to a SparkSession. Its workers must have tempo_sql installed."""
    from pyspark.sql.functions import arrow_udf

    for name, function in UDFS.items():
        returns = spark_type(sql_type(function.returns))
        spark.udf.register(name, arrow_udf(_by_name(name), returns))


def run_script(spark: "SparkSession", script: Script) -> None:
    register_on_spark(spark)
    _execute(spark, "the schema", script.begin)
    try:
        steps = {
            s.name: Step(partial(_execute, subject=s.origin, statements=s.statements), s.needs)
            for s in script.steps
        }
        run_in_order([spark] * _STATEMENTS_AT_ONCE, steps)
        _execute(spark, "the results", script.finish)
    finally:
        # What stopped the build may stop this too, and the next build clears what is left.
        with contextlib.suppress(TempoError):
            _execute(spark, "the scratch tables", script.clean_up)


def _execute(spark: "SparkSession", subject: str, statements: Iterable[str]) -> None:
    from py4j.protocol import Py4JJavaError
    from pyspark.errors import PySparkException

    for statement in statements:
        try:
            spark.sql(statement)
        except (PySparkException, Py4JJavaError) as error:
            raise TempoError(f"Spark failed on {subject}: {str(error).strip()[:600]}") from error


def _by_name(name: str) -> Callable[..., pa.Array]:
    """Only the name travels to the workers. Spark passes columns as they are, without a cast."""

    def call(*columns: pa.Array) -> pa.Array:
        from tempo_sql.udfs import UDFS

        function = UDFS[name]
        pairs = zip(columns, function.parameters, strict=True)
        return function.on_columns(*(column.cast(kind) for column, kind in pairs))

    return call
