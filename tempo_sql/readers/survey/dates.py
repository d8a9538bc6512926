"""Dates as century-month codes, in which January 1900 is 1."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from tempo_sql.regexes import regex

_LAST_CODE = 2400  # December 2099: Nepal's surveys count in their own calendar
_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CODE = regex(r"(\d{1,4})(?:[.,]0{1,2})?")
_THOUSANDS = regex(r"^([12])[,.\s](\d{3})$")
_WITH_EXPONENT = regex(r"\d\.\d{3,}e\+?0*[23]")
YEAR = regex(r"(?:19|20)\d\d(?:[.,]0{1,2})?")
_TIME = regex(r"[ t]\d\d?:\d\d.*")
DAY_AND_MONTH = regex(r"(?P<one>\d\d?)([-/.]) ?(?P<other>\d\d?)\2 ?(?P<year>\d{4})")
_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<year>\d{4})[-/.m](?P<month>\d\d?)(?:[-/.](?P<day>\d\d?))?",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)?",
        r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
        r"(?:(?P<day>\d\d?)[-. ]*)?(?P<month>[a-z]{3})[a-z]*[-., ]*(?P<year>\d{4})",
        r"(?P<month>[a-z]{3})[a-z.]* (?P<day>\d\d?),? (?P<year>\d{4})",
    )
]
FORMS = "Write dates like 1990-05-17 or 1990-05, or as century-month codes"


@lru_cache(maxsize=1 << 12)  # the columns of births hold much the same dates
def month_of(text: str, order: str | None = None, *, is_foreign: bool = False) -> int | None:
    """None if it is no date, or if it needs `order` and there is none."""
    text = _TIME.sub("", text.casefold())
    if _WITH_EXPONENT.fullmatch(text):
        text = f"{float(text):g}"
    if code := _CODE.fullmatch(_THOUSANDS.sub(r"\1\2", text)):
        return int(code[1]) if 0 < int(code[1]) <= _LAST_CODE else None
    if match := DAY_AND_MONTH.fullmatch(text):
        day, month = match["one"], match["other"]
        if order == "mdy":
            day, month = month, day
        return code_of(match["year"], month, day, is_foreign=is_foreign) if order else None
    for form in _FORMS:
        if match := form.fullmatch(text):
            day = match.groupdict().get("day")
            return code_of(match["year"], match["month"], day, is_foreign=is_foreign)
    return None


def code_of(year: str, month: str, day: str | None = None, *, is_foreign: bool) -> int | None:
    """Another calendar has other lengths of months, and Ethiopia's a 13th of five or six days."""
    number, whole_year = number_of_month(month), int(year)
    if is_foreign and number and number <= 13 and 0 < int(day or 1) <= 32:
        number, day = min(number, 12), None
        whole_year += 600 * (1300 <= whole_year < 1500)  # Afghanistan's codes count from 1300
    try:
        date(whole_year, number or 0, int(day or 1))
    except ValueError:
        return None
    return first_month_of(whole_year) + (number or 0) - 1 if 1500 <= whole_year < 2200 else None


def number_of_month(text: str) -> int | None:
    """From a number or an English name."""
    if code := _CODE.fullmatch(text):
        return int(code[1])
    name = text[:3].casefold()
    return _NAMES.index(name) + 1 if name in _NAMES else None


def this_month() -> int:
    today = date.today()
    return first_month_of(today.year) + today.month - 1


def year_of(month: int) -> int:
    return 1900 + (month - 1) // 12


def first_month_of(year: int) -> int:
    return 12 * (year - 1900) + 1


def is_code_between(text: str, first: int, end: int) -> bool:
    code = _CODE.fullmatch(text)
    return code is not None and first <= int(code[1]) < end


def evident_order(texts: Iterable[str]) -> str | None:
    """Dots put the day first, and a number over 12 is a day."""
    votes = {"dmy": 0, "mdy": 0}
    for match in filter(None, map(DAY_AND_MONTH.match, texts)):
        votes["dmy"] += match[2] == "." or int(match["one"]) > 12
        votes["mdy"] += int(match["other"]) > 12
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None
