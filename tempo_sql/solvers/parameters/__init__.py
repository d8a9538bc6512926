"""The named numbers that a model writes as `$NAME`. The JSON files here are written by fitting scripts."""

import json
import re
from functools import cache
from pathlib import Path

from tempo_sql.solvers import ages
from tempo_sql.solvers.parameters import monthly_limits

FOLDER = Path(__file__).parent

COVERAGE = 0.8  # of every forecast's interval
Z_80 = 1.2815515655446008  # the normal quantile of (1 + COVERAGE) / 2


@cache
def named_numbers() -> dict[str, float]:
    chosen = vars(ages) | vars(monthly_limits) | {"Z_80": Z_80}
    numbers = {name: value for name, value in chosen.items() if name.isupper()}
    for file in sorted(FOLDER.glob("*.json")):
        numbers |= json.loads(file.read_text(encoding="utf-8"))
    return numbers


def with_numbers(sql: str, numbers: dict[str, float] | None = None) -> str:
    """Return a query with each `$NAME` written out. A fitting script passes the numbers to try."""
    values = numbers or named_numbers()
    return re.sub(r"\$([A-Z][A-Z_0-9]*)", lambda name: _number(values[name[1]]), sql)


def _number(value: float) -> str:
    """A fraction is written with an exponent, since `0.5` would be a decimal."""
    return str(value) if isinstance(value, int) or "e" in str(value) else f"{value}e0"
