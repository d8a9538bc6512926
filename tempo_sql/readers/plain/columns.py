"""The columns that a plain table may have, in any letter case, and what each may hold.

- `population`: a code or a name. For one population, `--population` may stand in for it.
- `year`: a whole number. With `year_span`, it is the first year of a longer period.
- `age`: `20`, `20-24`, `<15`, `45+`, `unknown` or `total`. It is in completed years, unless
  `age_definition` is `reached`.
- `age_width`: the number of ages in a group that starts at `age`. Without it, an open group is as
  wide as its neighbour.
- `birth_order`: `1`, `2`, `3+` for an open order, `unknown`, or `all` for a total.
- `births`, `exposure`, `women_jan1`, `women_midyear`, `women_dec31`, `rate`: any of these. A rate
  is per woman, unless `--per` is given. NULL is missing.
- `female_births`; `total_population`, `total_population_jan1`, `total_population_dec31`; and
  `person_years`, a life table's L over its radix: for the yearly summary.
- `measure`, `value`: in place of a column for each measure, its name and the number.
- `name`, `iso_code`, `parent`: the population's name and code, and what it is a part of.
- `flags`: such as `provisional,break`.
- `line`: the row's line in its file, for messages.

Births by month have `month` in place of `age`, and may have `basis` (`occurrence` or
`registration`) and `provisional`. A table of only `population`, `parent` and optionally
`first_year` and `last_year` says what is part of what.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pyarrow as pa

from tempo_sql.config.keys import check_keys
from tempo_sql.errors import InputError, RecordError
from tempo_sql.readers.facts import BASES, FLAGS
from tempo_sql.solvers.ages import OLDEST_AGE

MARK = b"tempo_sql.plain_table"  # in the footer of a saved frame
MOST_ROWS = 5_000_000

WOMEN = ("exposure", "women_jan1", "women_midyear", "women_dec31")
TOTAL_POPULATION = ("total_population", "total_population_jan1", "total_population_dec31")
BY_ORDER = ("births", "female_births", "rate")  # the others are the same for every birth order
MEASURES = ("births", *WOMEN, "rate", "female_births", "person_years", *TOTAL_POPULATION)

_OF_POPULATION = ("population", "name", "iso_code", "parent")
_OF_CELL = ("year", "year_span", "age", "age_width", "age_definition", "birth_order", "flags")
_OF_MONTH = ("year", "month", "basis", "provisional", "flags")
_LONG_FORM = ("measure", "value", "line")
BY_AGE = (*_OF_POPULATION, *_OF_CELL, *MEASURES, *_LONG_FORM)
BY_MONTH = (*_OF_POPULATION, *_OF_MONTH, "births", *_LONG_FORM)
MEMBERSHIPS = ("population", "parent", "first_year", "last_year", "line")

_HIGHEST_ORDER = 40
_HIGHEST_CODE = 9999  # of an age that is unknown


class Label(NamedTuple):
    """A column of labels. `parse` takes a trimmed text, "" if empty, and raises ValueError."""

    wanted: str  # as a refusal words it
    parse: Callable[[str], Any]
    kind: pa.DataType


def _whole(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not low <= (number := float(text)) <= high or number % 1:
            raise ValueError(text)
        return int(number)

    return parse


def _one_of(*choices: str) -> Callable[[str], str]:
    return lambda text: choices[choices.index(text.lower())]


def _optional(parse: Callable[[str], Any], default: object = None) -> Callable[[str], Any]:
    return lambda text: parse(text) if text else default


def _name(text: str) -> str:
    if not text:
        raise ValueError(text)
    return text


def _age(text: str) -> tuple[int | None, int | None, str]:
    """Return the first age, the width if the label has one, and the kind. "<15" starts at 15 for now."""
    label, age = re.sub(r"\s", "", text.lower()).replace("–", "-"), _whole(0, OLDEST_AGE)
    if label in ("", "unknown", "total", "all"):
        return None, None, label.replace("all", "total") or "empty"
    if label.startswith("<"):
        end = _whole(1, OLDEST_AGE)(label[1:])
        return (end, None, "open_below") if end > 10 else (0, end, "closed")
    if label.endswith("+"):
        return age(label[:-1]), None, "open_above"
    if group := re.fullmatch(r"(\d+)-(\d+)", label):
        first = age(group[1])
        return first, _whole(first, _HIGHEST_CODE)(group[2]) - first + 1, "closed"
    return _whole(-_HIGHEST_CODE, _HIGHEST_CODE)(label), None, "closed"


def _order(text: str) -> tuple[int | None, str, bool]:
    if text.lower() in ("", "all", "total", "unknown"):
        return None, "unknown" if text.lower() == "unknown" else "all", not text
    order = _whole(1, _HIGHEST_ORDER)(text.removesuffix("+"))
    return order, "open" if text.endswith("+") else "single", False


def _flags(text: str) -> str | None:
    return ",".join(sorted(set(map(_one_of(*FLAGS), re.findall(r"[^\s,;]+", text))))) or None


def _is_true(text: str) -> bool:
    return ("false", "true", "f", "t", "no", "yes", "n", "y", "0", "1").index(text.lower()) % 2 == 1


_YEAR = _whole(1600, 2200)
_SHORT, _TEXT = pa.int16(), pa.string()
LABELS = {
    "population": Label("a code or a name", _name, _TEXT),
    "name": Label("a name", _optional(str), _TEXT),
    "iso_code": Label("a code", _optional(str), _TEXT),
    "parent": Label("a code or a name", _optional(str), _TEXT),
    "year": Label("a year, such as 2020", _YEAR, _SHORT),
    "first_year": Label("a year, such as 2020", _optional(_YEAR), _SHORT),
    "last_year": Label("a year, such as 2020", _optional(_YEAR), _SHORT),
    "year_span": Label("a whole number of years", _optional(_whole(1, 600), 1), _SHORT),
    "month": Label("a month from 1 to 12", _whole(1, 12), _SHORT),
    "age": Label(
        "a whole number of years, a group such as '20-24', '<15' or '45+', 'total' or 'unknown'",
        _age,
        pa.struct({"age": _SHORT, "label_width": _SHORT, "age_kind": _TEXT}),
    ),
    "age_width": Label("a whole number of years", _optional(_whole(1, OLDEST_AGE)), _SHORT),
    "age_definition": Label(
        "'completed' or 'reached'", _optional(_one_of("completed", "reached")), _TEXT
    ),
    "birth_order": Label(
        "1, 2 and so on, '3+' for an open order, 'all' or 'unknown'",
        _order,
        pa.struct({"birth_order": _SHORT, "order_kind": _TEXT, "is_order_empty": pa.bool_()}),
    ),
    "flags": Label(f"any of {', '.join(FLAGS)}", _flags, _TEXT),
    "basis": Label("'occurrence' or 'registration'", _optional(_one_of(*BASES)), _TEXT),
    "provisional": Label("true or false", _optional(_is_true, False), pa.bool_()),
    "measure": Label(f"one of {', '.join(MEASURES)}", _one_of(*MEASURES), _TEXT),
}


def wanted_in(name: str) -> str:
    """Return what a column holds, as a refusal words it."""
    return LABELS[name].wanted if name in LABELS else "a number that is not negative"


def checked_names(file: str, given: Sequence[str]) -> list[str]:
    """Return the names in lower case, if they are a plain table's. --population may name the population."""
    names = [re.sub(r"\s+", "_", name.strip().lower()) for name in given]
    known: Sequence[str]
    needed: list[Sequence[str]]
    if "parent" in names and not {"year", "age", *MEASURES}.intersection(names):
        known, needed = MEMBERSHIPS, [["population"]]
    elif "month" in names and "age" not in names:
        known, needed = BY_MONTH, [["year"], ["births", "value"]]
    else:
        needs_ages = {"births", "rate", "person_years", *WOMEN}.intersection(names)
        known, needed = BY_AGE, [["year"], [*MEASURES, "value"]]
        needed += [["age", "month"]] if needs_ages else []
    try:
        check_keys(dict.fromkeys(names), known, "column of a plain table")
    except ValueError as error:
        raise InputError(file, str(error), "Rename it, or leave it out") from None
    if repeated := [name for name in names if names.count(name) > 1]:
        raise RecordError(file, f"has the column {repeated[0]} twice", "Leave one out")
    if {"measure", "value"}.intersection(names):
        needed += [["measure"], ["value"]]
        if both := [name for name in names if name in MEASURES]:
            cause = f"has the column {both[0]} beside measure and value"
            raise RecordError(file, cause, "Give the numbers in one of the two ways")
    for wanted in needed:
        if not set(wanted) & set(names):
            raise RecordError(file, f"has no column {' or '.join(wanted[:6])}", "Add one")
    return names


def without_row_numbers(names: Sequence[str]) -> list[str]:
    """pandas and R save theirs as a column with no name, or with one made up."""
    return [name for name in names if name and not name.startswith("__index_level_")]


def checked_columns(file: str, table: pa.Table) -> pa.Table:
    """Return the table with its names in lower case, if it has only numbers and text in it."""
    table = table.rename_columns(checked_names(file, table.column_names))
    for place, (name, kind) in enumerate(zip(table.column_names, table.schema.types, strict=True)):
        if pa.types.is_dictionary(kind) or pa.types.is_run_end_encoded(kind):
            kind = kind.value_type
        if pa.types.is_float16(kind):  # DuckDB has no such type
            table = table.set_column(place, name, table[name].cast(pa.float32()))
        elif not (_is_number_or_text(kind) or (name, kind) == ("provisional", pa.bool_())):
            cause = f"the column {name} is of type {getattr(kind, 'extension_name', kind)}"
            raise RecordError(file, cause, f"Make it {wanted_in(name)}")
    return table


def _is_number_or_text(kind: pa.DataType) -> bool:
    kinds = ("integer", "floating", "decimal", "string", "large_string", "string_view", "null")
    return any(getattr(pa.types, f"is_{name}")(kind) for name in kinds)
