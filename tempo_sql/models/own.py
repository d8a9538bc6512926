"""Reads a user's own model: what it is about, what it reads, and its columns' comments."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import sqlglot
from sqlglot import TokenType, exp

from tempo_sql.errors import InputError
from tempo_sql.models.model import WAREHOUSE, Model, Scope
from tempo_sql.models.parsing import comment_on, read_header, stored_tables

_OPENING_COMMENTS = re.compile(r"\s*(?:--([^\n]*)|/\*(.*?)\*/)", re.DOTALL)
_TIMEOUT = re.compile(r"timeout: *(\d{1,6})")
_DEFAULT_TIMEOUT_SECONDS = 60
_DEPTH = {TokenType.L_PAREN: 1, TokenType.R_PAREN: -1}
# Table functions whose rows follow from their arguments alone.
_ROW_MAKERS = {"generate_series", "json_each", "json_tree", "range", "repeat", "unnest"}


@dataclass(frozen=True, kw_only=True)
class OwnModel(Model):
    """A model over the whole warehouse. The names of its inputs and columns are in lower case."""

    computed: set[str]  # every name that it gives to a value
    timeout_seconds: int

    @property
    def scope(self) -> Scope:
        return WAREHOUSE


def parse_own_model(table: str, file: str, sql: str, macros: Collection[str]) -> OwnModel:
    """`sql` is one query that DuckDB can parse."""
    try:
        query = _parse(sql)
    except (sqlglot.errors.SqlglotError, RecursionError) as error:
        line = next((fault["line"] for fault in getattr(error, "errors", ())), None)
        cause = "has syntax that sqlglot, which orders the models, cannot read"
        raise InputError(file, cause, "Write it another way", line=line) from None
    lines = _opening_lines(sql)
    timeouts = [int(found[1]) for line in lines if (found := _TIMEOUT.fullmatch(line))]
    description, key, _ = read_header([line for line in lines if not _TIMEOUT.fullmatch(line)])
    columns = query.selects if isinstance(query, exp.Query) else []
    aliases = [alias.alias for alias in query.find_all(exp.Alias)]
    aliases += [name.name for alias in query.find_all(exp.TableAlias) for name in alias.columns]
    return OwnModel(
        name=f"main.{table}",
        file=file,
        sql=sql,
        description=description,
        key=key,
        columns={column.alias_or_name.lower(): comment_on(column) for column in columns},
        computed={alias.lower() for alias in aliases},
        inputs=_inputs(file, query, macros),
        timeout_seconds=max(timeouts, default=_DEFAULT_TIMEOUT_SECONDS),
    )


def _parse(sql: str) -> exp.Expr:
    """sqlglot knows no ORDER BY or LIMIT after a PIVOT. They name no table, so they are passed over."""
    dialect = sqlglot.Dialect.get_or_raise("duckdb")
    tokens = dialect.tokenize(sql)
    while True:
        try:
            return next(filter(None, dialect.parser().parse(tokens, sql)))
        except sqlglot.errors.ParseError as error:
            place = (error.errors[0]["line"], error.errors[0]["col"])
            start = next((i for i, t in enumerate(tokens) if (t.line, t.col) == place), 0)
            if tokens[start].token_type not in (TokenType.ORDER_BY, TokenType.LIMIT):
                raise
        depth = 0
        while (
            start < len(tokens) and (depth := depth + _DEPTH.get(tokens[start].token_type, 0)) >= 0
        ):
            del tokens[start]


def _opening_lines(sql: str) -> list[str]:
    lines: list[str] = []
    position = 0
    while comment := _OPENING_COMMENTS.match(sql, position):
        lines += (comment[1] or comment[2] or "").splitlines()
        position = comment.end()
    return [line.strip() for line in lines if line.strip()]


def _inputs(file: str, query: exp.Expr, macros: Collection[str]) -> list[str]:
    for node in query.find_all(exp.Table, exp.Lateral):
        if isinstance(node.this, exp.Func):
            name = re.split(r"\W", node.this.sql("duckdb", comments=False))[0].lower()
            if name not in {*_ROW_MAKERS, *macros}:
                cause = f"reads {name}(), whose rows could change unnoticed"
                remedy = "Read the public tables, and put a lookup in a model of its own, as VALUES"
                raise InputError(file, cause, remedy)
    tables = stored_tables(query)
    for table in tables:
        place = ".".join(filter(None, [table.catalog, table.db])).lower()
        if place not in ("", "main", "tempo", "tempo.main"):
            cause = f"reads {place}.{table.name}, which is not public"
            raise InputError(file, cause, "Read the tables of schema main")
    return sorted({table.name.lower() for table in tables})
