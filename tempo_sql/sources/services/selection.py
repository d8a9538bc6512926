"""`--select VARIABLE=VALUES`, applied to what a table holds today. The expressions are PxWeb's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tempo_sql.regexes import regex
from tempo_sql.sources.web.failures import FetchError

Selection = dict[str, list[str]]  # codes by variable, in the table's order

_SPAN = regex(r"(from|to|range)\((.*)\)", re.IGNORECASE)
_END = regex(r"(?P<end>top|bottom)\((?P<count>\d+)(?:,\s*(?P<offset>\d+))?\)", re.IGNORECASE)
_LISTED_AT_MOST = 12


@dataclass(frozen=True)
class Variable:
    code: str
    label: str
    values: Mapping[str, str]  # labels by code
    is_time: bool = False
    is_ordered: bool = True  # values gathered from rows are in no order


def selected(variables: Sequence[Variable], select: Mapping[str, str]) -> Selection:
    """Every value of every variable, but for those that `select` narrows."""
    selection = {variable.code: list(variable.values) for variable in variables}
    for name, text in select.items():
        variable = _named(variables, name)
        items = [text] if _matching(variable, text.strip()) else items_of(text)
        chosen = {code for item in items for code in _codes(variable, item.strip())}
        selection[variable.code] = [code for code in selection[variable.code] if code in chosen]
        if not selection[variable.code]:
            raise _no_such_value(variable, text)
    return selection


def items_of(text: str) -> list[str]:
    """Split at the commas that are outside brackets."""
    items = (item.strip() for item in re.findall(r"(?:\[[^\]]*\]|\([^)]*\)|[^,])+", text))
    return [item[1:-1] if re.fullmatch(r"\[.*\]", item) else item for item in items if item]


def span_of(item: str) -> tuple[str, str] | None:
    """The first and last value of from(A), to(B) or range(A,B). An open end is empty."""
    call = _SPAN.fullmatch(item.strip())
    if not call:
        return None
    first, _, last = (end.strip() for end in call[2].partition(","))
    return ("", first) if call[1].lower() == "to" else (first, last)


def _named(variables: Sequence[Variable], name: str) -> Variable:
    wanted = name.strip().casefold()
    found = [v for v in variables if v.code.casefold() == wanted]
    found = found or [v for v in variables if v.label.casefold() == wanted]
    found = found or [v for v in variables if v.is_time and wanted == "time"]
    if len(found) != 1:
        known = _listed({variable.code: variable.label for variable in variables})
        raise FetchError(f"the table has no variable '{name}'", f"Select from {known}")
    return found[0]


def _codes(variable: Variable, item: str) -> list[str]:
    if found := _matching(variable, item):
        return found
    if span := span_of(item):
        return _between(variable, *span)
    if call := _END.fullmatch(item):
        codes = list(variable.values)
        if variable.is_time:  # the newest is on top
            codes.sort(key=lambda code: _period(variable, code), reverse=True)
        from_end = codes if call["end"].lower() == "top" else codes[::-1]
        return from_end[int(call["offset"] or 0) :][: int(call["count"])]
    pattern = re.escape(item).replace(r"\*", ".*").replace(r"\?", ".")
    if found := [code for code in variable.values if re.fullmatch(pattern, code)]:
        return found
    raise _no_such_value(variable, item)


def _matching(variable: Variable, item: str) -> list[str]:
    """By code, or else by label."""
    if item in variable.values:
        return [item]
    wanted = item.casefold()
    return [c for c, label in variable.values.items() if wanted in (c.casefold(), label.casefold())]


def _between(variable: Variable, first: str, last: str) -> list[str]:
    codes = list(variable.values)
    if variable.is_time:  # so that a year bounds months too, and need not be in the table
        periods = {code: _period(variable, code) for code in codes}
        first, last = periods.get(first, first), periods.get(last, last)
        return [code for code, at in periods.items() if first <= at and at[: len(last)] <= last]
    if not variable.is_ordered:
        codes.sort(key=lambda code: [piece.zfill(20) for piece in re.split(r"(\d+)", code)])
    start = codes.index(_codes(variable, first)[0]) if first else 0
    return codes[start : codes.index(_codes(variable, last)[-1]) + 1 if last else None]


def _period(variable: Variable, code: str) -> str:
    """Some tables number their periods 0, 1, 2, and give the years only as labels."""
    return code if re.match(r"\d{4}", code) else variable.values[code]


def _no_such_value(variable: Variable, item: str) -> FetchError:
    cause = f"{variable.code} has no value '{item}'"
    return FetchError(cause, f"Select from {_listed(variable.values)}")


def _listed(labels: Mapping[str, str]) -> str:
    shown = [code if code == label else f"{code} ({label})" for code, label in labels.items()]
    more = len(shown) - _LISTED_AT_MOST
    text = ", ".join(shown[:_LISTED_AT_MOST]) + (f" and {more:,} more" if more > 0 else "")
    return "".join(filter(str.isprintable, text))
