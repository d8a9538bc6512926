"""`compile` and `build_on_spark`: the models where the facts cannot leave a lakehouse."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from tempo_sql.config.tempo_toml import read_config, settings_from
from tempo_sql.errors import TempoError
from tempo_sql.models.plan import current_plan
from tempo_sql.outputs.spark.script import FACTS, MONTHS, PARTS, fact_columns, spark_script
from tempo_sql.outputs.spark.session import run_script
from tempo_sql.store.warehouse import Folder, Warehouse

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession

_HEADER = """\
-- tempo_sql's models for Spark, in build order.
-- Call tempo_sql.register_on_spark(spark) first: some models call its solvers."""


def compile(
    dialect: str = "spark",
    *,
    facts: str = "lexis_fact",
    months: str | None = None,
    parts: str | None = None,
    schema: str = "tempo",
    warehouse: Folder = None,
) -> str:
    """A SQL script that builds the result tables in `schema` from the table `facts`.

    `months` is a table of births by month, with the columns of `monthly_fact`, and `parts` one with
    those of `population_parts`. The settings are those of the warehouse's tempo.toml, if there is one.
    """
    if dialect != "spark":
        raise TempoError(f"The models cannot be compiled for '{dialect}'. Choose spark.")
    settings = read_config(Warehouse.at(warehouse).config).settings
    given = {FACTS: facts, MONTHS: months, PARTS: parts}
    tables = {like: name for like, name in given.items() if name}
    script = spark_script(current_plan(), tables, schema, settings)
    sections = [
        _section(_HEADER, script.begin),
        *(_section(f"-- {step.origin}", step.statements) for step in script.steps),
        _section("-- Put the results in place.", script.finish),
        _section("-- Drop the scratch tables.", script.clean_up),
    ]
    return "\n".join(sections)


def build_on_spark(
    spark: "SparkSession",
    facts: "str | DataFrame",
    *,
    months: "str | DataFrame | None" = None,
    parts: "str | DataFrame | None" = None,
    schema: str = "tempo",
    settings: Mapping[str, Any] | None = None,
) -> list[str]:
    """Write the result tables to `schema`, replacing earlier ones, and return their names.

    `facts` is a table's name or a DataFrame, with the columns of `lexis_fact`; `months` and `parts`
    have those of `monthly_fact` and `population_parts`. `settings` are those of tempo.toml.
    """
    try:
        chosen = settings_from(settings or {})
    except ValueError as error:
        raise TempoError(f"settings: {error}.") from None
    given = {FACTS: facts, MONTHS: months, PARTS: parts}
    tables = {like: _table(spark, rows, like) for like, rows in given.items() if rows is not None}
    script = spark_script(current_plan(), tables, schema, chosen)
    run_script(spark, script)
    return script.results


def _table(spark: "SparkSession", rows: "str | DataFrame", like: str) -> str:
    """The name of a table of these rows, once it is known to have the columns of `like`."""
    from pyspark.errors import AnalysisException

    model = like.partition(".")[2]
    if isinstance(rows, str):
        name = rows
    else:
        rows.createOrReplaceTempView(name := f"tempo_{model}")
    try:
        columns = {column.lower() for column in spark.table(name).columns}
    except AnalysisException:
        raise TempoError(f"Spark cannot find the table {name}. Check its name.") from None
    if missing := [
        wanted for wanted in fact_columns(current_plan(), like) if wanted not in columns
    ]:
        raise TempoError(f"{name} lacks {', '.join(missing)}. Give it the columns of {model}.")
    return name


def _section(comment: str, statements: Iterable[str]) -> str:
    return comment + "\n" + "".join(f"{statement};\n" for statement in statements)
