"""Numbers and years, written as the page's scripts write them."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

from tempo_sql.outputs.report.tables import Row


def fixed(value: float, decimals: int = 2) -> str:
    """Rounds a tie away from zero, as JavaScript does and Python's `format` does not."""
    return str(Decimal(value).quantize(Decimal(10) ** -decimals, ROUND_HALF_UP))


def about(count: float) -> str:
    """Writes a count to three digits, or under 1,000 to two, such as "104,000" and "330"."""
    return f"{float(f'{count:.{3 if count >= 1000 else 2}g}'):,.0f}"


def percent(share: float) -> str:
    return f"{fixed(100 * share, 0)}\u00a0%"


def periods(years: Iterable[Row]) -> str:
    """The years that these rows cover, such as "1960–1974, 1980"."""
    runs: list[list[int]] = []
    for row in years:
        first, last = row["year"], row["year"] + row["year_span"] - 1
        if runs and first <= runs[-1][1] + 1:
            runs[-1][1] = last
        else:
            runs.append([first, last])
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)
