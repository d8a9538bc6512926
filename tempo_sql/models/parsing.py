"""Reads a model's description, key, column comments and dependencies out of its SQL."""

import itertools
import re
from collections.abc import Collection

import sqlglot
from sqlglot import exp

from tempo_sql.errors import TempoError
from tempo_sql.models.glossary import GLOSSARY
from tempo_sql.models.model import Model
from tempo_sql.solvers.parameters import with_numbers

_DIRECTIVE = re.compile(r"inline|build only|scope: source|requires: [\w.]+")


def parse_model(name: str, file: str, sql: str, udf_names: Collection[str]) -> Model:
    sql = with_numbers(sql)
    query = parse_query(file, sql)
    comments = itertools.takewhile(lambda line: line.startswith("--"), sql.splitlines())
    description, key, directives = read_header([line[2:].strip() for line in comments])
    if not description:
        raise TempoError(f"{file}: has no description. Begin the file with a comment.")
    functions = {call.name.lower() for call in query.find_all(exp.Anonymous)}
    required = [line.partition(": ")[2] for line in directives if line.startswith("requires")]
    requires = sorted(table_name(exp.to_table(table)) for table in required)
    return Model(
        name=name,
        file=file,
        sql=sql,
        description=description,
        key=key,
        columns=_column_comments(file, query) if name.startswith("main.") else {},
        inputs=sorted({*map(table_name, stored_tables(query)), *requires}),
        requires=requires,
        calls_udf=not functions.isdisjoint(udf_names),
        is_inline="inline" in directives,
        is_build_only="build only" in directives or name.startswith("warnings."),
        is_over_source="scope: source" in directives,
    )


def parse_query(file: str, sql: str) -> exp.Query:
    try:
        query = sqlglot.parse_one(sql, dialect="duckdb")
    except sqlglot.errors.SqlglotError as error:
        raise TempoError(f"{file}: does not parse. {str(error).splitlines()[0]}") from None
    if not isinstance(query, exp.Query):
        raise TempoError(f"{file}: is not one SELECT. A model's file holds exactly one.")
    return query


def stored_tables(query: exp.Expr) -> list[exp.Table]:
    """The tables that a query reads, other than its own CTEs."""
    return [table for table in query.find_all(exp.Table) if table.name and not _is_cte(table)]


def _is_cte(table: exp.Table) -> bool:
    """A CTE may take the name of a table, and then hides it only from what follows."""
    within, node = set(), table.parent
    while node is not None and not table.db:
        within.add(id(node))
        clause = node.args.get("with_")
        for cte in clause.expressions if clause else ():
            if id(cte) in within and not (clause and clause.recursive):
                break
            if cte.alias.lower() == table.name.lower():
                return True
        node = node.parent
    return False


def table_name(table: exp.Table) -> str:
    return f"{table.db or 'main'}.{table.name}"


def read_header(lines: list[str]) -> tuple[str, list[str], set[str]]:
    """The description, which ends at the key; the key; and the directives."""
    directives = set(filter(_DIRECTIVE.fullmatch, lines))
    text = "".join(f"\n{line}" for line in lines if line not in directives)
    prose, _, rest = text.partition("\nkey:")
    description = prose.replace("\n", " ").strip()
    if not rest:
        return description, [], directives
    key = [column.strip() for column in rest.splitlines()[0].split(",")]
    grain = " and ".join(filter(None, [", ".join(key[:-1]), key[-1]]))
    return f"{description} One row per {grain}.".strip(), key, directives


def comment_on(column: exp.Expr) -> str:
    return " ".join(line.strip() for node in column.walk() for line in node.comments or ())


def _column_comments(file: str, query: exp.Query) -> dict[str, str]:
    columns = {}
    for column in query.selects:
        name = column.alias_or_name
        columns[name] = comment_on(column) or GLOSSARY.get(name, "")
        if not columns[name]:
            raise TempoError(f"{file}: column {name} has no comment. Write one on the line above.")
    return columns
