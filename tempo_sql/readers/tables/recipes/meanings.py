"""What a recipe can say that a label means, such as "year 2020, age 15-19, sex female".

Clauses are joined by commas, and the key may be left out where it is the column's role.

- `year 2020`, `year 2010-2014`, `month 3`, `month total`. A table has months or ages.
- `age 20`, `20-24`, `<15`, `45+`, `unknown`, `total`.
- `order 1`, `3-4`, `5+`, `unknown`, `total`. `3-4` and `5+` are added up to `3+`.
- `sex female`, `male`, `total`, `unknown`. Of a population and of rates, women are kept; of births,
  the total, or else the sum. In a table of rates, `child female` and so on is the child's sex.
- `births`, `women`, `exposure`, `rate`, `tfr`: the measure.
- `per`, `scale`, `stock_date`, `age_definition`, `basis`, each with a value: as the table's fields.
- `flag provisional`, `estimated`, `projected`, `break`. Several are joined by `+`.
- `region North`: the population. This clause comes last.
- `keep`: nothing more. `drop`, or `drop: REASON`: leave the numbers out.
- `add`: a part to add up. `sum`: the file's own sum of those, which is checked.
- `part`: left out, as a part of the label that is kept, which it may not exceed.
"""

import math
import re
from collections.abc import Callable
from functools import lru_cache

from tempo_sql.readers.facts import BASES
from tempo_sql.readers.tables.recipes import model
from tempo_sql.readers.tables.spans import HIGHEST_ORDER, Bounds, Span
from tempo_sql.regexes import regex
from tempo_sql.solvers.ages import OLDEST_AGE

Meaning = dict[str, str]

KEEP: Meaning = {}
_MEASURES = (*model.MEASURES, "tfr")
# Where two labels disagree, the later one here wins: "Births" under "Per 1,000" is a rate.
RANKED = {"measure": _MEASURES, "share": ("sum", "part")}
# The keys that a table's field of the same name says where no label does.
FROM_TABLE = ("measure", "year", "per", "scale", "age_definition", "stock_date", "basis")
_ALONE = {"keep": KEEP, "add": {"add": "yes"}, "part": {"share": "part"}, "sum": {"share": "sum"}}
_SEXES = ("female", "male", "total", "unknown")
_SPAN = regex(r"([0-9]{1,3})(?:-([0-9]{1,3})|(\+))?|<([0-9]{1,3})")
_YEARS = regex(r"([12][0-9]{3})(?:-([12][0-9]{3}))?")


def span_of(text: str) -> Span | None:
    if text in ("total", "unknown"):
        return "total" if text == "total" else "unknown"
    if not (match := _SPAN.fullmatch(text)):
        return None
    if match[4]:
        return Bounds(None, int(match[4]) - 1) if int(match[4]) else None
    low, high = int(match[1]), int(match[2] or match[1])
    return Bounds(low, None if match[3] else high) if low <= high <= OLDEST_AGE else None


def years_of(text: str) -> tuple[int, int] | None:
    """The first year, and the number of years."""
    if not (match := _YEARS.fullmatch(text)):
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    return (first, last - first + 1) if first <= last else None


def _is_order(text: str) -> bool:
    span = span_of(text)
    return 1 <= (span.low or 0) <= HIGHEST_ORDER + 1 if isinstance(span, Bounds) else bool(span)


def is_positive(text: str) -> bool:
    try:
        return 0 < float(text) < math.inf
    except ValueError:
        return False


def _one_of(*choices: str) -> tuple[Callable[[str], object], str]:
    return choices.__contains__, ", ".join(choices)


_VALUES: dict[str, tuple[Callable[[str], object], str]] = {
    "measure": _one_of(*_MEASURES),
    "year": (years_of, "2020 or 2010-2014"),
    "last_year": (lambda text: len(text) == 4 and years_of(text), "2014"),
    "month": (re.compile("0?[1-9]|1[012]|total").fullmatch, "1 to 12, total"),
    "age": (span_of, "20, 20-24, <15, 45+, total, unknown"),
    "age_width": (re.compile("[1-9][0-9]?|below|above").fullmatch, "5, below, above"),
    "order": (_is_order, "1, 3-4, 5+, total, unknown"),
    "sex": _one_of(*_SEXES),
    "child": _one_of(*_SEXES),
    "per": (is_positive, "1000"),
    "scale": (is_positive, "1000"),
    "stock_date": _one_of(*model.STOCK_DATES),
    "age_definition": _one_of(*model.AGE_DEFINITIONS),
    "basis": _one_of(*BASES),
    "edition": (is_positive, "2024"),
    "flag": (lambda text: set(text.split("+")) <= set(model.FLAGS), ", ".join(model.FLAGS)),
    "region": (bool, "a name"),
}
KEYS = (*_VALUES, "region_code", "iso_code")


def in_one_spelling(key: str, text: str) -> str:
    """Returns a value as the plain table writes it: "07" is 7, and "2020-2020" is 2020."""
    if key in ("age", "order"):
        return str(span_of(text) or text)
    if key == "year" and text[:4] == text[5:]:
        return text[:4]
    return text.lstrip("0") if key == "month" else text


def dropped(reason: str) -> Meaning:
    return {"drop": reason}


@lru_cache(maxsize=1 << 12)
def read_meaning(text: str, role: str) -> Meaning:
    """Raises ValueError. A value without its key is one of the column's role."""
    word, _, reason = text.partition(":")
    if word.strip().lower() == "drop":
        return dropped(reason.strip() or "dropped by the recipe")
    if role in model.REGION_ROLES:
        return KEEP if text == "keep" else {role: text.removeprefix("region ")}
    meaning: Meaning = {}
    before, *region = re.split(r"(?:^|,) *region ", text, maxsplit=1)  # a name may have commas
    for clause in filter(None, map(str.strip, before.lower().split(","))):
        key, _, value = clause.partition(" ")
        if clause in _ALONE:
            meaning |= _ALONE[clause]
            continue
        if key not in _VALUES:
            key, value = "measure" if clause in _MEASURES else role, clause
        if key not in _VALUES:
            keys = ", ".join(_VALUES)
            raise ValueError(f"Write keep, drop, add, part, sum, or one of {keys} and its value")
        is_valid, examples = _VALUES[key]
        if not is_valid(value.strip()):
            raise ValueError(f"Write {key} as {examples}; or write drop")
        meaning[key] = value.strip()
    if role == "age" and meaning == _ALONE["add"]:
        raise ValueError("Write the age that it is to be added to, or unknown")
    if not text.strip():
        raise ValueError("Write keep, drop or a meaning")
    return meaning | ({"region": region[0].strip()} if region else {})


def write_meaning(meaning: Meaning, role: str) -> str:
    if "drop" in meaning:
        return f"drop: {meaning['drop']}"
    alone = {key: word for word, its in _ALONE.items() for key in its.items()}
    clauses = [
        alone.get((key, value)) or (value if key in (role, "measure") else f"{key} {value}")
        for key, value in sorted(meaning.items(), key=lambda pair: pair[0] != role)
    ]
    return ", ".join(clauses) or "keep"


def unlisted_meaning(label: str, role: str) -> Meaning | None:
    """The meaning of a label that the recipe does not list, if its column's role gives one."""
    if role in model.REGION_ROLES:
        return {role: label}
    if role in ("sum", "cohort"):
        return _ALONE["add"]
    if role in ("flag", "ignore"):
        return KEEP
    text = label.casefold()
    return {role: text} if role in _VALUES and _VALUES[role][0](text) else None
