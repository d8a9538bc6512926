"""Reads a model's description, key, column comments and dependencies out of its SQL."""

import re
from collections.abc import Collection

import duckdb
import sqlglot
from sqlglot import TokenType, exp

from tempo_sql.database.connection import Connection
from tempo_sql.database.messages import line_of
from tempo_sql.database.statements import only_reads
from tempo_sql.errors import InputError
from tempo_sql.models.model import TIMEOUT_SECONDS, Model

_OPENING_COMMENT = re.compile(r"\s*(?:--([^\n]*)|/\*(.*?)\*/)", re.DOTALL)
_DIRECTIVE = re.compile(
    r"inline|view|compact|build only|scope: source|requires: [\w.]+( where .*)?|timeout: *\d{1,6}"
)
_DEPTH = {TokenType.L_PAREN: 1, TokenType.R_PAREN: -1}
# Table functions whose rows follow from their arguments alone.
_ROW_MAKERS = {"generate_series", "json_each", "json_tree", "range", "repeat", "unnest"}


def parse_model(
    connection: Connection, name: str, file: str, sql: str, udf_names: Collection[str] = ()
) -> Model:
    """Return the model in a file, be it ours or a user's. DuckDB only checks its syntax."""
    try:
        if not only_reads(connection, sql):
            raise InputError(file, "is not one SELECT", "A model holds one query, and only reads")
    except duckdb.Error as error:
        cause = str(error).splitlines()[0].rstrip(".")
        raise InputError(file, cause, "Mend the query", line=line_of(error)) from None
    query = parse_query(file, sql)
    description, key, directives = _read_header(sql)
    columns = query.selects if isinstance(query, exp.Query) and name.startswith("main.") else []
    aliases = [alias.alias for alias in query.find_all(exp.Alias)]
    aliases += [name.name for alias in query.find_all(exp.TableAlias) for name in alias.columns]
    required = directives.get("requires", [])
    return Model(
        name=name,
        file=file,
        sql=sql,
        description=description,
        key=key,
        columns={column.alias_or_name.lower(): _comment_on(column) for column in columns},
        computed=sorted({alias.lower() for alias in aliases}) if columns else [],
        inputs=sorted({*map(table_name, stored_tables(query)), *_table_functions(query)}),
        requires=sorted(rows if "." in rows.split()[0] else f"main.{rows}" for rows in required),
        calls_udf=any(call.name.lower() in udf_names for call in query.find_all(exp.Anonymous)),
        is_inline="inline" in directives,
        is_view="view" in directives,
        is_compact="compact" in directives,
        is_build_only="build only" in directives or name.startswith("warnings."),
        is_over_source="scope" in directives,
        timeout_seconds=max(map(int, directives.get("timeout", [])), default=TIMEOUT_SECONDS),
    )


def parse_query(file: str, sql: str) -> exp.Expr:
    try:
        return _parse(sql)
    except (sqlglot.errors.SqlglotError, RecursionError) as error:
        line = next((fault["line"] for fault in getattr(error, "errors", ())), None)
        cause = "has syntax that sqlglot, which orders the models, cannot read"
        raise InputError(file, cause, "Write it another way", line=line) from None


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
    """Return `schema.table`, in lower case."""
    place = ".".join(filter(None, [table.catalog, table.db])).lower()
    return f"{'main' if place in ('', 'tempo', 'tempo.main') else place}.{table.name.lower()}"


def _table_functions(query: exp.Expr) -> set[str]:
    """Return those that read something, such as a macro or a file, as `main.name()`."""
    calls = [n.this for n in query.find_all(exp.Table, exp.Lateral) if isinstance(n.this, exp.Func)]
    names = {re.split(r"\W", call.sql("duckdb", comments=False))[0].lower() for call in calls}
    return {f"main.{name}()" for name in names - _ROW_MAKERS}


def _read_header(sql: str) -> tuple[str, list[str], dict[str, list[str]]]:
    """Return the description, which ends at the key; the key; and each directive's values."""
    text, position = "", 0
    directives: dict[str, list[str]] = {}
    while comment := _OPENING_COMMENT.match(sql, position):
        position = comment.end()
        for line in map(str.strip, (comment[1] or comment[2] or "").splitlines()):
            if _DIRECTIVE.fullmatch(line):
                word, _, value = line.partition(":")
                directives.setdefault(word, []).append(value.strip())
            elif line:
                text += f"\n{line}"
    prose, _, rest = text.partition("\nkey:")
    description = prose.replace("\n", " ").strip()
    if not rest:
        return description, [], directives
    key = [column.strip() for column in rest.splitlines()[0].split(",")]
    grain = " and ".join(filter(None, [", ".join(key[:-1]), key[-1]]))
    return f"{description} One row per {grain}.".strip(), key, directives


def _comment_on(column: exp.Expr) -> str:
    return " ".join(line.strip() for node in column.walk() for line in node.comments or ())
