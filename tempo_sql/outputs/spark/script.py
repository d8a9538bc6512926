"""The statements that build every series' results on Spark from a table of Lexis facts."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import get_args

import sqlglot
from sqlglot import exp

from tempo_sql.config.settings import Settings
from tempo_sql.errors import TempoError
from tempo_sql.models.model import ANALYSIS, Model
from tempo_sql.models.plan import Plan
from tempo_sql.outputs.spark.translation import to_spark
from tempo_sql.readers.facts import KINDS

FACTS, MONTHS, PARTS = "store.lexis_fact", "main.monthly_fact", "main.population_parts"
_PROVENANCE = ("file_id", "line")  # of a fact; no model reads it
_NEVER_NULL = ("source", "population", "parent", "year_span", "is_by_order")


@dataclass(frozen=True)
class Step:
    name: str
    origin: str  # its model's file, or the table that it stands for
    needs: list[str]
    statements: list[str]


@dataclass(frozen=True)
class Script:
    """Everything is built in scratch tables, so a failure leaves the earlier results whole."""

    begin: list[str]
    steps: list[Step]  # in build order
    finish: list[str]  # puts the results in place
    clean_up: list[str]
    results: list[str]


def spark_script(plan: Plan, tables: Mapping[str, str], schema: str, settings: Settings) -> Script:
    """`tables` names the Spark table behind FACTS and any behind MONTHS and PARTS."""
    schema = _quoted(schema)

    def scratch(name: str) -> str:
        return f"{schema}.tempo_step_{name.replace('.', '__')}"

    def step(name: str, origin: str, query: str | None, model: Model | None = None) -> Step:
        statements = [
            f"DROP TABLE IF EXISTS {scratch(name)}",
            _create_table(scratch(name), types[name], model),
            *([f"INSERT INTO {scratch(name)}\n{query}"] if query else []),
        ]
        return Step(name, origin, model.inputs if model else [], statements)

    types = {**plan.types, **{name: fact_columns(plan, name) for name in tables}}
    wanted = {model.name for model in plan.results if model.scope != ANALYSIS}
    models = plan.leading_to(wanted - set(tables), set(tables))
    # What the other stored tables say of files and downloads has no counterpart on Spark.
    contents = {
        **{name: _checked_facts(_quoted(table), types[name]) for name, table in tables.items()},
        "store.settings": to_spark("the settings", settings.as_select(), scratch),
    }
    stored = sorted({name for model in models for name in model.inputs} - {m.name for m in models})
    steps = [step(name, name, contents.get(name)) for name in stored]
    steps += [step(m.name, m.file, to_spark(m.file, m.sql, scratch), m) for m in models]
    results = {m.name: f"{schema}.{m.table}" for m in models if m.is_result}
    return Script(
        begin=[f"CREATE SCHEMA IF NOT EXISTS {schema}"],
        steps=steps,
        finish=[
            statement
            for name, table in results.items()
            for statement in (
                f"DROP TABLE IF EXISTS {table}",
                f"ALTER TABLE {scratch(name)} RENAME TO {table}",
            )
        ],
        clean_up=[f"DROP TABLE IF EXISTS {scratch(step.name)}" for step in steps],
        results=[model.table for model in models if model.is_result],
    )


def fact_columns(plan: Plan, table: str) -> dict[str, str]:
    return {name: kind for name, kind in plan.types[table].items() if name not in _PROVENANCE}


def spark_type(duckdb_type: str) -> str:
    kind = exp.DataType.build(duckdb_type, dialect="duckdb")
    return "STRING" if kind.is_type("enum") else kind.sql("spark")


def _create_table(table: str, types: Mapping[str, str], model: Model | None) -> str:
    comments = model.columns if model else {}
    columns = ",\n".join(
        f"  `{name}` {spark_type(kind)}{_comment(comments.get(name))}"
        for name, kind in types.items()
    )
    return f"CREATE TABLE {table} (\n{columns}\n){_comment(model.description if model else None)}"


def _checked_facts(facts: str, types: Mapping[str, str]) -> str:
    """No reader has seen these facts, and a misspelt kind would be left out in silence."""
    rules = {name: (f"`{name}` IS NOT NULL", "must not be NULL") for name in _NEVER_NULL}
    for name, vocabulary in KINDS.items():
        words = get_args(vocabulary)
        condition = f"`{name}` IN ({', '.join(map(_text, words))})"
        rules[name] = condition, f"must be one of {', '.join(words)}"
    rules["month"] = "`month` BETWEEN 1 AND 12", "must be from 1 to 12"
    rules["value"] = (
        "`value` IS NULL OR (`value` >= 0 AND `value` < DOUBLE('inf'))",
        "must be NULL, or a number that is not negative",
    )
    columns = []
    for name, kind in types.items():
        column = f"CAST(`{name}` AS {spark_type(kind)})"
        if name in rules:
            condition, rule = rules[name]
            message = _text(f"{facts}: {name} {rule}, but is %s in %s. Correct the table.")
            column = f"IF({condition}, {column}, RAISE_ERROR(FORMAT_STRING({message}, `{name}`, population)))"
        columns.append(f"  {column}")
    return "SELECT\n" + ",\n".join(columns) + f"\nFROM {facts}"


def _comment(text: str | None) -> str:
    return f" COMMENT {_text(text)}" if text else ""


def _text(text: str) -> str:
    return exp.Literal.string(text).sql("spark")


def _quoted(name: str) -> str:
    try:
        return sqlglot.parse_one(name, into=exp.Table, dialect="spark").sql("spark")
    except sqlglot.errors.SqlglotError:
        raise TempoError(
            f"'{name}' is not the name of a table or schema. Put unusual names in backticks."
        ) from None
