"""Prints docs/reference.md, from the SQL comments, the docstrings and the commands' help."""

import ast
import dataclasses
import inspect
import itertools
import json
import re
import tempfile
import warnings
from collections.abc import Iterator

import click

import tempo_sql
from tempo_sql.cli import cli
from tempo_sql.config.settings import Settings
from tempo_sql.database import resources
from tempo_sql.database.connection import PUBLIC_TABLES, Connection
from tempo_sql.readers.plain import columns as plain_columns
from tempo_sql.readers.tables.recipes import meanings, model
from tempo_sql.udfs import UDFS, sql_type

_INTRODUCTION = """\
# Reference

[Commands](#commands) · [Settings](#settings) · [The plain table](#the-plain-table) ·
[Recipes](#recipes) · [Audits](#audits) · [Tables](#tables) · [SQL macros](#sql-macros) ·
[SQL functions](#sql-functions) · [Python](#python)

`make reference` writes this page from the code. Change the comment or the docstring, not the page."""


def reference() -> str:
    with (
        tempfile.TemporaryDirectory() as folder,
        warnings.catch_warnings(action="ignore"),  # that there is no warehouse
        tempo_sql.connect(folder) as connection,
    ):
        stored = [*_tables(connection), *_macros(connection)]
    parts = [_INTRODUCTION, *_commands(), *_settings(), *_inputs(), *_audits(), *stored]
    return "\n\n".join([*parts, *_functions(), *_python(), *_results()]) + "\n"


def _commands() -> Iterator[str]:
    yield "## Commands"
    for name, command in sorted(cli.commands.items()):
        context = click.Context(
            command, info_name=f"tempo-sql {name}", terminal_width=100, **cli.context_settings
        )
        yield f"### tempo-sql {name}\n\n```text\n{command.get_help(context)}\n```"


def _settings() -> Iterator[str]:
    yield "## Settings\n\nThey stand under `[settings]` in `tempo.toml`."
    lines = "".join(
        f"\n| `{name}` | `{json.dumps(getattr(Settings(), name))}` | {text} |"
        for name, text in _field_docstrings(Settings).items()
    )
    yield f"| setting | default | is |\n| --- | --- | --- |{lines}"


def _inputs() -> Iterator[str]:
    yield f"## The plain table\n\n{inspect.getdoc(plain_columns)}"
    yield f"## Recipes\n\n{inspect.getdoc(model)}"
    yield f"### Meanings\n\n{inspect.getdoc(meanings)}"
    for title, kind in (("Fields of a recipe", model.Recipe), ("Fields of a table", model.Table)):
        lines = "".join(
            f"\n| `{name}` | {text} |" for name, text in _field_docstrings(kind).items()
        )
        yield f"### {title}\n\n{inspect.getdoc(kind)}\n\n| field | says |\n| --- | --- |{lines}"


def _field_docstrings(kind: type) -> dict[str, str]:
    """Returns the string under each field of a class, which Python does not keep."""
    (definition,) = ast.parse(inspect.getsource(kind)).body
    assert isinstance(definition, ast.ClassDef)
    return {
        ast.unparse(field.target): " ".join(ast.literal_eval(below.value).split())
        for field, below in itertools.pairwise(definition.body)
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr)
    }


def _audits() -> Iterator[str]:
    lines = ["| audit | fails on |", "| --- | --- |"]
    for pattern in ("*.sql", "changes/*.sql", "analyses/*.sql"):
        for file in sorted(resources.SQL.glob(f"audits/{pattern}")):
            text = file.read_text("utf-8").splitlines()
            comment = itertools.takewhile(lambda line: line.startswith("--"), text)
            lines.append(f"| `{file.stem}` | {' '.join(line[2:].strip() for line in comment)} |")
    yield "## Audits\n\n" + "\n".join(lines)


def _tables(connection: Connection) -> Iterator[str]:
    yield "## Tables\n\nAll are in schema `main`, and carry these comments in the database too."
    for table, comment in connection.execute(
        f"select table_name, comment from ({PUBLIC_TABLES}) order by 1"
    ).fetchall():
        columns = connection.execute(
            """select column_name, lower(data_type), replace(comment, '|', '\\|') from duckdb_columns()
            where schema_name = 'main' and table_name = ? order by column_index""",
            [table],
        ).fetchall()
        lines = "\n".join(f"| `{name}` | {kind} | {text} |" for name, kind, text in columns)
        yield f"### {table}\n\n{comment}\n\n| column | type | holds |\n| --- | --- | --- |\n{lines}"


def _macros(connection: Connection) -> Iterator[str]:
    yield "## SQL macros\n\nThey are stored in the file, so any DuckDB client can select from them."
    for file in sorted(resources.SQL.glob("macros/*.sql")):
        comment = file.read_text("utf-8").partition("create or replace macro ")[0]
        ((kind, parameters),) = connection.execute(
            """select distinct function_type, parameters from duckdb_functions()
            where schema_name = 'main' and function_name = ?""",
            [file.stem],
        ).fetchall()
        returns = _macro_type(connection, file.stem, len(parameters), kind == "table_macro")
        signature = f"{file.stem}({', '.join(parameters)})\n-> {returns.lower()}"
        yield f"### {file.stem}\n\n```text\n{signature}\n```\n\n{re.sub('(?m)^-- ?', '', comment).strip()}"


def _macro_type(connection: Connection, name: str, arguments: int, is_table: bool) -> str:
    """A macro has no declared type, so DuckDB is asked about a call of it."""
    if not is_table:
        call = f"{name}({', '.join(['null::varchar'] * arguments)})"
        return str(connection.execute(f"describe select {call}").fetchall()[0][1])
    columns = connection.execute(f"describe from {name}({', '.join(['null'] * arguments)})")
    return f"table({', '.join(f'{column} {kind}' for column, kind, *_ in columns.fetchall())})"


def _functions() -> Iterator[str]:
    yield (
        "## SQL functions\n\nThey run in `tempo-sql query`, and on connections from `tempo_sql.connect` "
        "or\n`tempo_sql.register`. A NULL argument, or a NULL within a list, gives NULL."
    )
    for name, udf in sorted(UDFS.items()):
        pairs = zip(udf.parameter_names, udf.parameters, strict=True)
        parameters = ", ".join(f"{parameter} {sql_type(kind)}" for parameter, kind in pairs)
        signature = f"{name}({parameters})\n-> {sql_type(udf.returns)}".lower()
        yield f"### {name}\n\n```text\n{signature}\n```\n\n{inspect.getdoc(udf.function)}"


def _python() -> Iterator[str]:
    yield "## Python\n\nThese names of `tempo_sql` are public. Every module beneath it is private."
    for name in sorted(set(tempo_sql.__all__) - {"__version__"}, key=str.lower):
        value = getattr(tempo_sql, name)
        call = (
            f"```text\n{name}{_bare_signature(value)}\n```\n\n" if inspect.isfunction(value) else ""
        )
        yield f"### tempo_sql.{name}\n\n{call}{inspect.getdoc(value)}"


def _bare_signature(function: object) -> str:
    assert callable(function)
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
    ]
    call = re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(parameters)))
    return f"{call}\n-> {_type_name(inspect.signature(function).return_annotation)}"


def _type_name(annotation: object) -> str:
    kind = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    kind = re.sub(r"numpy\.ndarray\[.*?dtype\[.*?\]\]|NDArray\[.*?\]", "array", kind)
    return re.sub(r"(?:\w+\.)+(?=\w)", "", kind)


def _results() -> Iterator[str]:
    """The fields of what the commands return, which have no public name of their own."""
    functions = (getattr(tempo_sql, name) for name in tempo_sql.__all__)
    kinds = {inspect.signature(f).return_annotation for f in functions if inspect.isfunction(f)}
    yield "### What they return"
    for kind in sorted(filter(dataclasses.is_dataclass, kinds), key=lambda kind: kind.__name__):
        fields = [field for field in dataclasses.fields(kind) if not field.name.startswith("_")]
        lines = "".join(f"\n    {field.name}: {_type_name(field.type)}" for field in fields)
        yield f"```text\n{kind.__name__}{lines}\n```"


if __name__ == "__main__":
    print(reference(), end="")
