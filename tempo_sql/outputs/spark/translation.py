"""One query from DuckDB's SQL into Spark's, or an error where the two would not agree."""

from collections.abc import Callable

import sqlglot
from sqlglot import exp
from sqlglot.transforms import eliminate_window_clause

from tempo_sql.errors import TempoError
from tempo_sql.models.parsing import parse_query, stored_tables, table_name
from tempo_sql.udfs import UDFS

# sqlglot writes something for every function, right or not, so only these are let through.
_FAITHFUL = (
    *(exp.And, exp.Or, exp.Case, exp.If, exp.Cast, exp.Coalesce, exp.Nullif, exp.Exists),
    *(exp.Abs, exp.Ceil, exp.Exp, exp.Floor, exp.Greatest, exp.Least, exp.Ln, exp.Pow, exp.Sqrt),
    *(exp.ArgMax, exp.ArgMin, exp.Avg, exp.BitwiseOrAgg, exp.Count, exp.Max, exp.Min, exp.Sum),
    *(exp.LogicalAnd, exp.LogicalOr, exp.Median, exp.StddevPop, exp.StddevSamp),
    *(exp.DenseRank, exp.FirstValue, exp.Lag, exp.LastValue, exp.Lead, exp.Rank, exp.RowNumber),
    *(exp.Array, exp.ArrayAgg, exp.Explode, exp.GenerateSeries, exp.Struct),
    *(exp.ConcatWs, exp.Format, exp.Lower, exp.Upper),
)


def to_spark(file: str, sql: str, table_for: Callable[[str], str]) -> str:
    """`table_for` gives the Spark table that stands for each `schema.table`."""
    query = parse_query(file, sql)
    for node in query.walk():
        if objection := _objection(node):
            raise _untranslatable(file, f"`{node.sql('duckdb', comments=False)[:80]}` {objection}")
    for table in stored_tables(query):
        stand_in = exp.to_table(table_for(table_name(table)), dialect="spark")
        table.set("alias", table.args.get("alias") or exp.TableAlias(this=table.this))
        for part in ("this", "db", "catalog"):
            table.set(part, stand_in.args.get(part))
    for node in reversed(list(query.walk())):
        _mend(node)
    try:
        return query.sql(
            "spark", pretty=True, comments=False, unsupported_level=sqlglot.ErrorLevel.IMMEDIATE
        )
    except sqlglot.UnsupportedError as error:
        raise _untranslatable(file, str(error)) from None


def _untranslatable(file: str, reason: str) -> TempoError:
    return TempoError(
        f"{file}: cannot be translated to Spark faithfully: {reason}. Write it another way."
    )


def _objection(node: exp.Expr) -> str | None:
    match node:
        case exp.Anonymous():
            return None if node.name.lower() in UDFS else "is no function that Spark has"
        case exp.ArrayAgg() if node.find(exp.Order, exp.Distinct):
            return "would lose its order"
        case exp.ArrayAgg() | exp.Median() if isinstance(node.parent, exp.Window | exp.Filter):
            return "takes no window or filter there"
        case exp.GenerateSeries() if not isinstance(node.parent, exp.Explode):
            return "must stand in the select list, inside unnest"
        case exp.With() if node.recursive and any(
            union.args["distinct"] for union in node.find_all(exp.Union)
        ):
            return "is recursive, which takes UNION ALL there"
        case exp.Select() if sum(bool(column.find(exp.Explode)) for column in node.selects) > 1:
            return "unnests more than one list"
        case exp.Join() if node.method:
            return "is a kind of join that Spark lacks"
        case exp.Select() if (
            node.is_star
            and isinstance(node.parent, exp.Union)
            and any(join.args.get("using") for join in node.args.get("joins") or ())
        ):
            return "would put the columns of `using` first, and so out of line in the union"
        case exp.IntDiv():
            return "rounds otherwise for fractions"
        case exp.Func() if not isinstance(node, _FAITHFUL):
            return "is not known to give the same result"
    return None


def _mend(node: exp.Expr) -> None:
    """Rewrite what both engines accept but answer differently."""
    match node:
        case exp.ArrayAgg():
            # collect_list drops NULLs, which would misalign parallel lists. A struct is never NULL.
            boxed = exp.Struct(
                expressions=[exp.PropertyEQ(this=exp.to_identifier("item"), expression=node.this)]
            )
            items = exp.Anonymous(this="collect_list", expressions=[boxed])
            node.replace(exp.Dot(this=items, expression=exp.to_identifier("item")))
        case exp.Cast() if node.to.is_type(*exp.DataType.INTEGER_TYPES) and not isinstance(
            node.this, exp.Null
        ):
            # Spark truncates, where DuckDB rounds half to even.
            node.set("this", exp.Anonymous(this="bround", expressions=[node.this]))
        case exp.Cast() if node.to.is_type("enum"):
            node.set("to", exp.DataType.build("text"))
        case exp.Literal() if node.is_number and "." in node.name and "e" not in node.name.lower():
            # Spark would keep a quotient of decimals to six places.
            node.set("this", f"{node.name}e0")
        case exp.GenerateSeries() if not node.args.get("step"):
            # Spark would count down from a start above the end, where DuckDB gives no rows.
            is_rising = exp.LTE(this=node.args["start"].copy(), expression=node.args["end"].copy())
            node.replace(exp.case().when(is_rising, node.copy()))
        case exp.Select():
            # Spark reads `over life - rate` as one name with a hyphen.
            eliminate_window_clause(node)
        case exp.CTE():
            node.set("materialized", None)
