"""What a column's name or a label names: a dimension, a total, a missing number or nothing known."""

import re
from functools import cache, lru_cache, reduce
from operator import or_

from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.matching import Words, words_in
from tempo_sql.readers.tables.labels.years import without_dates
from tempo_sql.readers.tables.marks import is_symbol
from tempo_sql.readers.tables.spans import Span

_KNOWN = """age age_zero age_unit age_grouping below above up_to until year joining edition total both sexes
    female male mother child births live rate tfr population exposure count per thousand value of
    provisional estimated age_completed age_reached of_which unknown sex order by"""
_STEM = 5  # letters, so that "Both nationalities" repeats the name "Nationality"


def names_region(name: str) -> bool:
    return words.REGION.occur_in(name) and (words.REGION | words.REGION_FILLER).make_up(name)


def names_status(name: str) -> bool:
    code = name.split(":")[0]
    return (words.STATUS | words.STATUS_ALONE).make_up(name) or words.STATUS.make_up(code)


@lru_cache(maxsize=1 << 12)
def names_dimension(name: str) -> bool:
    """Whether a header names what its column's labels are ("Age"), not a number ("Age 15")."""
    if name.isdecimal():
        return False
    says_more = words.TOTAL | words.UNKNOWN | words.OTHER_INDICATOR | words.RATE | words.EXPOSURE
    counted = words.BIRTHS | words.POPULATION
    if says_more.occur_in(name) or counted.occur_in(words.NO_MEASURE.remove_from(name)):
        return False
    if re.search(r"\d", words.AGE_GROUPING.remove_from(name)):
        return words.CODE.occur_in(name)
    named = words.YEAR | words.AGE | words.SEX | words.ORDER | words.COHORT | words.CODE
    return named.occur_in(name) or words.MONTH.occur_in(name) or names_region(name)


def names_statement(name: str) -> bool:
    """Whether text above a table is the name of a setting, as "Sex" or "Unit of measure" is."""
    is_known = words.INDICATOR.occur_in(name) or names_dimension(name)
    return is_known and len(words_in(name)) <= 4 and not words.HOUSEKEEPING.occur_in(name)


def split_corner(text: str) -> tuple[str, str]:
    """A corner cell such as "GEO/TIME" names its column first and then the header."""
    parts = re.split(r"\s*[/\\]\s*", text)
    is_corner = len(parts) == 2 and (words.YEAR | words.AGE | words.SEX).occur_in(parts[1])
    return (parts[0], parts[1]) if is_corner else (text, "")


@cache
def _known() -> Words:
    return reduce(or_, (words.everything()[key] for key in _KNOWN.upper().split()))


@lru_cache(maxsize=1 << 12)
def left_over(label: str) -> frozenset[str]:
    """The words that are not understood. A lone letter is a footnote's mark."""
    rest = without_dates(label)
    rest = _known().remove_from(rest) if words_in(rest) else ""
    return frozenset(word for word in words_in(rest) if len(word) > 1)


def names_total(label: str, column: str = "") -> bool:
    """Whether a label is the total of its column, as "Both parents nationals" is not."""
    if words.REST.occur_in(label) or not words.TOTAL.occur_in(label):
        return fold(label) == "t"
    everyone = words.TOTAL | words.AGE | words.AGE_UNIT | words.COUNT | words.SEXES | words.JOINING
    stems = {word[:_STEM] for word in words_in(column)}
    if all(word[:_STEM] in stems for word in words_in(everyone.remove_from(label))):
        return True
    return words.TOTAL.occur_in((words.BOTH | words.PART_OR_WHOLE).remove_from(label))


def span_without_number(label: str, *, names_whole: bool) -> Span | None:
    """Of an age or a birth order. `names_whole` if the label is a total in a way of that column's own."""
    if words.UNKNOWN.occur_in(label):
        return "unknown"
    is_total = words.TOTAL.occur_in(label) and not words.REST.occur_in(label)
    return "total" if is_total or names_whole or fold(label) == "t" else None


def is_missing(text: str) -> bool:
    if is_symbol(text):
        return True
    return len(text) < 20 and not any(map(str.isdigit, text)) and words.MISSING.make_up(text)
