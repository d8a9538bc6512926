"""The three lines that open an HFD file: its title, its release date and its columns."""

import re
from datetime import date

from msgspec import Struct

from tempo_sql.errors import InputError
from tempo_sql.readers.facts import Measure, OrderKind, Shape, Skipped
from tempo_sql.readers.formats.delimited import find_delimiter
from tempo_sql.regexes import regex

DERIVED = "HFD's own indicator files, which are computed here instead"

# Why a file is skipped, by the first pattern that its title holds.
_SKIPPED = {
    r"crude birth": "HFD's crude birth rates, which are computed here only for all orders together, "
    "and only if the source also has the total population, which HFD's files lack",
    r"cumulative period|cohort fertility tables?|deviation in cohort|census|register-based"
    r"|by month|monthly": "HFD's files that are neither read nor computed here",
    r"total fertility|mean ages? at birth|cumulative|total live births|completed cohort"
    r"|parity progression": DERIVED,
}
_MEASURES: dict[str, Measure] = {
    r"live births by (calendar year|birth cohort)": "births",
    r"female population exposure": "exposure",
    r"female exposure to risk by calendar year, age and parity": "parity_exposure",
    r"conditional (age-specific )?fertility rates|period fertility tables?": "conditional_rate",
    r"(period|cohort) fertility rates by": "rate",
}
_SHAPES: dict[tuple[str, ...], Shape] = {
    ("year", "age"): "square",
    ("year", "x"): "square",
    ("year", "age", "cohort"): "triangle",
    ("year", "ardy", "cohort"): "vertical",
    ("cohort", "age"): "horizontal",
}
_KEYS = {"code", "year", "age", "ardy", "x", "cohort"}
_VALUE_COLUMNS: dict[Measure, str] = {
    "births": r"total|b(?P<order>\d+)(?P<open>p)?",
    "exposure": r"exposure",
    "rate": r"asfr(?:(?P<order>\d+)(?P<open>p)?)?",
    "parity_exposure": r"e(?P<order>\d+)(?P<open>p)?x",
    "conditional_rate": r"m(?P<order>\d+)(?P<open>p)?x",
}
# The other columns of a period fertility table follow from its conditional rates.
_TABLE_COLUMN = regex(r"(?:[wqlb]|sb)\d+p?x")
NAMED_AS_DATA = regex(r"(asfr|births|expos)(RR|TR|VH|VV)(bo|pa)?\.txt$")
_HEADING_LINES, _HEADING_CHARACTERS = 15, 400
_AS_DOWNLOADED = "Use the file as HFD publishes it"


class Heading(Struct, frozen=True):
    population_name: str  # empty in the all-country layout
    measure: Measure
    shape: Shape
    released_on: date
    keys: list[str]  # the names of the leading columns
    orders: dict[int, tuple[int | None, OrderKind]]  # by the place of each column of values
    width: int
    separator: str | None  # set where a spreadsheet saved the file again
    line_count: int


def read_heading(file: str, head: str) -> Heading | Skipped | None:
    """Understand the start of a file. None if it is not one of HFD's."""
    is_marked = "last modified" in head.lower() or NAMED_AS_DATA.search(file)
    if head.lstrip().startswith(("{", "[", "<")) or not (
        is_marked or len(head) < _HEADING_CHARACTERS
    ):
        return None
    lines = [
        (number, text)
        for number, raw in enumerate(head.split("\n")[:_HEADING_LINES], start=1)
        if (text := raw.replace('"', "").strip(" \t\r,;"))
    ]
    columns_at = next((i for i, (_, text) in enumerate(lines) if _is_column_line(text)), None)
    above = lines if columns_at is None else lines[:columns_at]
    dated = next((line for line in above if line[1].lower().startswith("last modified")), None)
    title = next(filter(None, (_title(text) for _, text in reversed(above))), None)
    if columns_at is None:
        if title and len(lines) <= (3 if dated else 2) and len(head) < _HEADING_CHARACTERS:
            raise InputError(file, "is cut off within its heading", "Download it again")
        return None

    line, column_line = lines[columns_at]
    mark = find_delimiter("\n".join(text for _, text in lines[columns_at:]))
    separator = mark if mark in column_line else None
    if not (title and dated):
        if separator or not (dated or NAMED_AS_DATA.search(file)):
            return None
        cause = "has an unknown layout: no title line and 'Last modified' line that HFD uses"
        raise InputError(file, cause, f"{_AS_DOWNLOADED}, or save it as CSV", line=line)
    if isinstance(title, Skipped):
        return title

    population_name, measure = title
    columns = re.split(r"[\s,;]+", column_line.lower())
    keys = [column for column in columns if column in _KEYS]
    shape = _SHAPES.get(tuple(key for key in keys if key != "code"))
    values = {
        at: re.fullmatch(_VALUE_COLUMNS[measure], column)
        for at, column in enumerate(columns[len(keys) :], start=len(keys))
        if not (measure == "conditional_rate" and _TABLE_COLUMN.fullmatch(column))
    }
    has_repeats = len(set(re.split(r"[\s,;]+", column_line))) < len(columns)  # l0x is not L0x
    if shape is None or not values or not all(values.values()) or has_repeats:
        cause = (
            f"has an unknown layout: the columns '{' '.join(column_line.split())}' under its title"
        )
        raise InputError(file, cause, _AS_DOWNLOADED, line=line)
    orders = {at: _order(measure, match) for at, match in values.items() if match}
    released_on = _date(file, *dated)
    return Heading(
        population_name, measure, shape, released_on, keys, orders, len(columns), separator, line
    )


def _is_column_line(text: str) -> bool:
    columns = re.split(r"[\s,;]+", text.lower())
    return (
        len(columns) > 1
        and columns[0] in _KEYS
        and all(re.fullmatch(r"\w+", column) for column in columns)
        and not _title(text)
    )


def _title(text: str) -> tuple[str, Measure] | Skipped | None:
    text = " ".join(re.sub(r"\s*[;\t]\s*", ", ", text).split())
    for pattern, reason in _SKIPPED.items():
        if re.search(pattern, text, re.IGNORECASE):
            return Skipped(reason)
    for pattern, measure in _MEASURES.items():
        if found := re.search(pattern, text, re.IGNORECASE):
            return text[: found.start()].strip(" ,"), measure
    return None


def _order(measure: Measure, column: re.Match[str]) -> tuple[int | None, OrderKind]:
    parts = column.groupdict()
    if not parts.get("order"):
        return None, "all"
    order = int(parts["order"]) + (measure == "parity_exposure")
    return order, "open" if parts["open"] else "single"


def _date(file: str, line: int, text: str) -> date:
    found = re.search(r"(\d{4})-(\d\d?)-(\d\d?)|(\d\d?)[/.](\d\d?)[/.](\d{4})", text)
    parts = [int(part) for part in found.groups() if part] if found else [0, 0, 0]
    try:
        return date(*(parts if parts[0] > 99 else reversed(parts)))
    except ValueError:
        cause = f"'{text}' holds no date as DD/MM/YYYY or YYYY-MM-DD"
        raise InputError(file, cause, _AS_DOWNLOADED, line=line) from None
