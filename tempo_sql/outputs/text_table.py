"""Rows as aligned text, for people to read."""

import decimal
from collections.abc import Iterable, Sequence
from typing import Any

Rows = Iterable[Sequence[Any]]


def aligned_lines(names: Sequence[str], rows: Rows, decimals: int | None = None) -> list[str]:
    """Numbers stand to the right, with `decimals` or else as many as their column needs, up to six."""
    columns = list(zip(*rows, strict=True)) or [() for _ in names]
    aligned = [
        _aligned(name, values, decimals) for name, values in zip(names, columns, strict=True)
    ]
    return ["  ".join(line).rstrip() for line in zip(*aligned, strict=True)]


def _aligned(name: str, values: Sequence[Any], decimals: int | None) -> list[str]:
    if decimals is None:
        floats = {value for value in values if isinstance(value, float)}
        decimals = next((n for n in range(6) if all(round(x, n) == x for x in floats)), 6)
    texts = [_text(value, decimals) for value in values]
    width = max(map(len, [name, *texts]))
    kinds = set(map(type, values))
    is_numeric = all(issubclass(kind, int | float | decimal.Decimal | None) for kind in kinds)
    justify = str.rjust if is_numeric else str.ljust
    return [justify(text, width) for text in (name, "-" * width, *texts)]


def _text(value: Any, decimals: int) -> str:
    if isinstance(value, float):
        return (
            f"{value:.1e}" if decimals == 6 and 0 < abs(value) < 1e-6 else f"{value:.{decimals}f}"
        )
    if isinstance(value, bool):
        return str(value).lower()
    return "NULL" if value is None else str(value)
