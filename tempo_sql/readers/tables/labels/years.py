"""Years, periods, months and days, from labels such as "2019", "2010-2015" or "31.12.2019"."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.recipes.patterns import YEAR
from tempo_sql.regexes import regex

_WHEN = regex(
    rf"(?<![\d.,])(?:(?P<iso>{YEAR})[-/.](?P<month_day>\d\d?[-/.]\d\d?)(?:[ t][\d:.]+z?$)?"
    rf"|(?P<day_month>\d\d?[-/.] ?\d\d?)[-/.] ?(?P<dated>{YEAR})"
    rf"|(?P<first>{YEAR})(?:(?: ?[-/] ?| to )(?P<last>{YEAR})|[-/](?P<short>\d\d)|\.0|jj00|\d\))?)"
    r"(?![.,]?\d)"
)
# The year of an era beside the Western one, perhaps under a running number: "(1)平成17(2005)年".
_ERA = regex(
    rf"(?:^\(\d\d?\) ?)?(?:明治|大正|昭和|平成|令和|民國|民国) ?(?:\d{{1,3}}|元)年?(?= ?\({YEAR})"
)
# Not at the start of a title or after "table", where "1.1." numbers it.
_DAY_ALONE = regex(
    r"(?<=[^\d.])(?<!table )(?<!tabelle )(?<!tab\. )(\d\d?\. ?\d\d?)\.(?! ?\d{1,3}\b)"
)
_PART_OF_YEAR = regex(
    r"\d{4}[ -]?(?:(?:q|k|kw0|t)(?P<quarter>[1-4])|mm?[01]\d|[hs][12])\b|\bq(?P<before>[1-4]) \d{4}"
    r"|\bjan\w*\.? ?(?:-|to|bis|a) ?(?:fe|ma|a[puvo]|ju|sep|o[ck]t|nov)"
)
_YEAR_AND_MONTH = regex(r"(\d{4})(?:[-/.]|[ -]?mm?)(0[1-9]|1[012])(?:-01(?:[t ][0:.]+z?)?)?\W*")
_DAYS = {(1, 1): "jan1", (12, 31): "dec31", (1, 7): "midyear", (6, 30): "midyear"}


class Period(NamedTuple):
    year: int
    span: int

    def __str__(self) -> str:
        return str(self.year) if self.span == 1 else f"{self.year}-{self.year + self.span - 1}"


def years_in(text: str) -> list[tuple[int, int]]:
    """The first and last year of each year, date or period that the text names."""
    found = []
    for match in _WHEN.finditer(fold(text)):
        first = last = int(match["iso"] or match["dated"] or match["first"])
        if match["last"]:
            last = int(match["last"])
        elif match["short"]:  # "2010-15" is a period and "2010-03" a month
            ahead = (int(match["short"]) - first) % 100
            last += ahead if ahead <= 10 else 0
        found.append((first, last))
    return found


def has_year(text: str) -> bool:
    """Whether it names one year or period, though maybe twice, as a label in two languages does."""
    return len(set(years_in(text))) == 1


def is_part_of_year(label: str) -> bool:
    """As "2020Q1", "2020M01" and "2020 (January-June)" are."""
    return _PART_OF_YEAR.search(fold(label)) is not None or words.PART_OF_YEAR.occur_in(label)


def quarter_in(label: str) -> int | None:
    match = _PART_OF_YEAR.search(fold(label))
    return int(digit) if match and (digit := match["quarter"] or match["before"]) else None


def months_named(label: str) -> list[int]:
    if label.isdecimal():
        return []
    return [at for at, names in enumerate(words.numbered("month"), 1) if names.occur_in(label)]


def year_and_month(label: str) -> tuple[int, int] | None:
    """Of "2020M01", "2020-01" or "January 2020"."""
    if match := _YEAR_AND_MONTH.fullmatch(fold(label)):
        return int(match[1]), int(match[2])
    years = years_in(label)
    months = months_named(label) if len(years) == 1 else []
    return (years[0][0], months[0]) if len(months) == 1 else None


@lru_cache(maxsize=1 << 14)
def without_dates(text: str) -> str:
    days = words.JANUARY_1 | words.DECEMBER_31 | words.MIDYEAR
    return days.remove_from(_DAY_ALONE.sub(" ", _WHEN.sub(" ", _ERA.sub(" ", fold(text)))))


def without_base(line: str) -> str:
    """Less an aside such as "(2011 Census based)", whose date is not the data's."""
    return re.sub(r"\([^()]*\)", lambda it: "" if words.BASE.occur_in(it[0]) else it[0], line)


def _is_change(label: str) -> bool:
    return words.CHANGE.occur_in(label) or re.search(r"= ?100\b", label) is not None


def parse_periods(labels: Sequence[str]) -> list[Period | None]:
    """Each label's period. "2010-2015" lasts five years where the next one begins in 2015."""
    found = [set() if _is_change(label) else set(years_in(label)) for label in labels]
    months = {match and match[2] for match in map(_YEAR_AND_MONTH.fullmatch, labels)}
    if len(labels) > 1 and len(months) == 1 and None not in months:  # "2005-12", "2006-12"
        found = [set(years_in(label[:4])) for label in labels]
    bounds = [min(pairs) if len(pairs) == 1 else None for pairs in found]
    bounds = [pair if pair and pair[0] <= pair[1] else None for pair in bounds]
    longer = sorted({pair for pair in bounds if pair and pair[0] < pair[1]})
    if len(longer) == 1:
        shares_ends = longer[0][1] - longer[0][0] in (1, 5, 10)
    else:
        shares_ends = any(before[1] == after[0] for before, after in pairwise(longer))
    return [
        pair and Period(pair[0], max(1, pair[1] - pair[0] + (not shares_ends))) for pair in bounds
    ]


def stock_dates(text: str) -> set[str]:
    """The days of counting that the text names, as values of `--stock-date`."""
    phrases = {"jan1": words.JANUARY_1, "dec31": words.DECEMBER_31, "midyear": words.MIDYEAR}
    named = {day for day, its in phrases.items() if its.occur_in(text)}
    if (mid := words.MID.search(text)) and re.match(rf"[- ]{YEAR}", fold(text)[mid[1] :]):
        named.add("midyear")
    numeric = [match["month_day"] or match["day_month"] for match in _WHEN.finditer(fold(text))]
    for day in filter(None, numeric + _DAY_ALONE.findall(fold(text))):
        low, high = sorted(map(int, re.findall(r"\d+", day)))
        named.add(_DAYS.get((low, high), ""))
    return named - {""}
