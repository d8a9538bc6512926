"""A SELECT that is built and run a step at a time, and can be printed whole."""

from collections.abc import Iterable, Sequence
from textwrap import indent
from typing import Any

import pyarrow as pa

from tempo_sql.database.connection import Connection
from tempo_sql.readers.scratch import ROWS_AT_A_TIME

Value = str | float | bool | None


class Query:
    """A chain of named CTEs. What later steps say may depend on the rows of earlier ones."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._steps: list[str] = []
        self._pending: list[str] = []  # those whose rows are not at hand

    def add(self, name: str, comment: str, *lines: str) -> None:
        """Adds a step. Empty lines are left out."""
        body = indent("\n".join(filter(None, lines)), "    ")
        step = f"-- {' '.join(comment.split())}\n" * bool(comment) + f"{name} as (\n{body}\n)"
        self._steps.append(step)
        self._pending.append(step)

    def add_values(
        self, name: str, comment: str, columns: Iterable[str], rows: Iterable[Sequence[Value]]
    ) -> None:
        self.add(
            f"{name} ({', '.join(columns)})", comment, "values " + ",\n    ".join(map(row, rows))
        )

    def store(self, name: str) -> None:
        """Runs the latest step and keeps its rows. The steps before it can no longer be read."""
        self.connection.execute(f"create temp table {name} as {self._with(f'from {name}')}")
        self._pending = []

    def supply(self, name: str, rows: pa.Table) -> None:
        """Gives the latest step its rows, so that it is printed but need not be run."""
        self.connection.register(name, rows)
        self._pending.pop()

    def table(self, select: str) -> Any:
        return self.connection.sql(self._with(select)).to_arrow_table(ROWS_AT_A_TIME)

    def rows(self, select: str) -> list[Any]:
        return self.connection.execute(self._with(select)).fetchall()

    def text(self, select: str) -> str:
        return _chain(self._steps, select)

    def _with(self, select: str) -> str:
        return _chain(self._pending, select)


def _chain(steps: list[str], select: str) -> str:
    return "with\n" + ",\n".join(steps) + f"\n{select}" if steps else select


def value(given: Value) -> str:
    """Returns a literal. A line break or NUL in it is spelt out, so that indenting cannot alter it."""
    if not isinstance(given, str):
        return "null" if given is None else str(given).lower()
    spelt = (c if c.isprintable() else f"' || chr({ord(c)}) || '" for c in given.replace("'", "''"))
    return f"'{''.join(spelt)}'" if given.isprintable() else f"('{''.join(spelt)}')"


def row(values: Iterable[Value]) -> str:
    return f"({', '.join(map(value, values))})"


def is_in(expression: str, values: Iterable[Value]) -> str:
    return f"{expression} in {row(values)}" if (values := list(values)) else "false"


def select(*columns: str) -> str:
    """Returns the SELECT clause, with a column a line if it is long. Empty columns are left out."""
    given = list(filter(None, columns))
    is_short = sum(map(len, given)) < 80
    return (
        f"select {', '.join(given)}" if is_short else "select\n" + indent(",\n".join(given), "    ")
    )


def where(*conditions: str) -> str:
    return f"where {' and '.join(filter(None, conditions))}" if any(conditions) else ""


def case(*pairs: tuple[str, str], otherwise: str = "null") -> str:
    """Returns a CASE of the (condition, result) pairs, less those whose condition is empty or false."""
    whens = [
        f"    when {test} then {result}\n" for test, result in pairs if test not in ("", "false")
    ]
    last = "" if otherwise == "null" else f"    else {otherwise}\n"
    return f"case\n{''.join(whens)}{last}end" if whens else otherwise
