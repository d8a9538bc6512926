"""JSON that is a list of rows, bare or in the wrapping of a service."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from tempo_sql.errors import InputError, NotDataError
from tempo_sql.readers.formats.grid import Cell, Grid, grid_of

_REMEDY = "Download it again, as JSON-stat, a list of rows or CSV"
_WRAPPERS = (
    "data",
    "value",
    "result",
    "results",
    "records",
    "rows",
    "items",
    "observations",
    "features",
)
_NEXT_PAGE = (
    "next",
    "nextpage",
    "next_page",
    "odata.nextlink",
    "@odata.nextlink",
    "exceededtransferlimit",
)
_ROW_COUNTS = ("total", "total_count", "totalcount", "count", "recordcount")
_SOCRATA_PAGE = 1000


def is_json(text: str) -> bool:
    return re.match(r"\s*(?:\{|\[\s*[\[{\]])", text[:200]) is not None


def parse_json(file: str, text: str) -> Any:
    """One value; or, where each line holds an object, the list of them."""
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return json.loads("[" + re.sub(r"\}(\s*\n\s*)\{", r"},\1{", text) + "]")
    except json.JSONDecodeError as error:
        cause = f"the JSON is cut off or damaged ({error.msg})"
        raise InputError(file, cause, _REMEDY, line=error.lineno) from None
    except RecursionError:
        raise InputError(file, "the JSON is nested too deeply", _REMEDY) from None
    except ValueError:
        raise InputError(file, "the JSON has a number that is too long", _REMEDY) from None


def json_grid(file: str, root: Any) -> Grid:
    """The names of the columns are line 1, and each row is a line."""
    try:
        table = _table(file, root)
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        table = []
    if len(table) < 2:
        raise NotDataError(file, "is JSON, but holds no JSON-stat dataset or list of rows", _REMEDY)
    grid = grid_of(file, enumerate(([_cell(value) for value in row] for row in table), start=1))
    if isinstance(root, list) and len(root) == _SOCRATA_PAGE:
        remark = "It has exactly 1,000 rows, where Socrata cuts a reply unless $limit is given."
        return replace(grid, remarks=(remark,))
    return grid


def _table(file: str, root: Any) -> list[list[Any]]:
    if isinstance(root, dict):
        return _from_columns(root) or _unwrapped(file, {k.lower(): v for k, v in root.items()})
    if [type(part) for part in root] == [dict, list]:  # the World Bank's counts, then its rows
        return _unwrapped(file, root[0] | {"data": root[1]})
    if all(isinstance(row, list) for row in root):
        return list(root)
    records = [dict(_flat(row["attributes"] if _is_feature(row) else row)) for row in root]
    # Socrata leaves out a field that is null, and begins its own with a colon.
    names = [name for name in {name: 0 for row in records for name in row} if name[:1] != ":"]
    return [names, *([row.get(name) for name in names] for row in records)]


def _from_columns(root: dict[str, Any]) -> list[list[Any]]:
    """Columns of plain values by their names: lists, or objects keyed by row as pandas writes them."""
    if len(root) < 2 or not all(isinstance(column, list | dict) for column in root.values()):
        return []
    columns = [dict(enumerate(it)) if isinstance(it, list) else it for it in root.values()]
    is_plain = not any(isinstance(value, list | dict) for it in columns for value in it.values())
    if not is_plain or any(column.keys() != columns[0].keys() for column in columns):
        return []
    return [list(root), *([column[row] for column in columns] for row in columns[0])]


def _unwrapped(file: str, root: dict[str, Any]) -> list[list[Any]]:
    rows: Any = next((root[key] for key in _WRAPPERS if isinstance(root.get(key), list | dict)), [])
    counts = [root[key] for key in _ROW_COUNTS if type(root.get(key)) is int]
    is_short = isinstance(rows, list) and len(rows) < max(counts, default=0)
    if rows and (is_short or any(root.get(key) for key in _NEXT_PAGE)):
        raise InputError(file, "is one page of a longer reply", "Download all its rows as one file")
    if rows and "view" in (root.get("meta") or ()):  # Socrata's export
        columns = root["meta"]["view"]["columns"]
        kept = [at for at, column in enumerate(columns) if column["fieldName"][:1] != ":"]
        return _picked([[column["name"] for column in columns], *rows], kept, len(columns))
    if rows and "columns" in root:  # PxWeb's own JSON, or pandas' "split"
        names = [name["text"] if isinstance(name, dict) else name for name in root["columns"]]
        rows = [row["key"] + row["values"] if isinstance(row, dict) else row for row in rows]
        return _picked([names, *rows], list(range(len(names))), len(names))
    return _table(file, rows)


def _picked(rows: list[list[Any]], columns: list[int], width: int) -> list[list[Any]]:
    if any(len(row) != width for row in rows):
        raise ValueError("a row does not match the columns")
    return [[row[at] for at in columns] for row in rows]


def _is_feature(row: dict[str, Any]) -> bool:
    """As ArcGIS wraps a row."""
    return row.keys() - {"geometry"} == {"attributes"}


def _flat(row: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in row.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _cell(value: Any) -> Cell:
    if type(value) is float:
        return "" if math.isnan(value) else value
    if type(value) is int and abs(value) < 1e15:
        return float(value)
    return "" if value is None else str(value)
