"""Birth orders, from labels such as "1", "2nd child", "GE4" or "Fourth and later"."""

import re
from collections.abc import Sequence
from functools import lru_cache

from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.names import span_without_number
from tempo_sql.readers.tables.spans import HIGHEST_ORDER, Bounds, Span
from tempo_sql.regexes import regex

_NUMBERED = regex(r"\b\d\d?(?:st|nd|rd|th|e|er|o|\.) ")


def reads_as_order(label: str) -> bool:
    """Whether a label is a birth order by its own look, with no column name to say so."""
    if label.isdecimal() or order_bounds(label) is None:
        return False
    if _has_ordinal(label) or _NUMBERED.search(fold(label) + " "):
        return not words.NOT_BIRTHS.occur_in(label)
    return words.ORDER.occur_in(label)


def _has_ordinal(label: str) -> bool:
    """In a long label it must count births or children, since "segundo" also means "by"."""
    text, counted = fold(label), words.BIRTHS | words.CHILD
    ends = (place[1] for ordinal in words.numbered("ordinal") if (place := ordinal.search(text)))
    is_short = len(text.split()) < 5
    return any(is_short or counted.occur_among(text[end:].split()[:4]) for end in ends)


@lru_cache(maxsize=1 << 12)
def order_bounds(label: str) -> Bounds | None:
    text = re.sub(r"(?<=\d)o\b", "", fold(label))  # the ordinal "1º"
    for kind in () if text.isdecimal() else ("ordinal", "cardinal"):
        for number, names in enumerate(words.numbered(kind), start=1):
            if (place := names.search(text)) and (kind == "ordinal" or place[0] == 0):
                text = f"{text[: place[0]]}{number}{text[place[1] :]}"
    bounds = bounds_of(text)
    return bounds if bounds and bounds.low is not None and bounds.low <= HIGHEST_ORDER else None


def with_zero_as_digit(labels: Sequence[str]) -> list[str]:
    """For labels that count the children born before, as "None" and "No previous births" do."""
    phrase = words.NO_CHILDREN | words.CHILDREN_BEFORE | words.CHILD | words.BIRTHS
    return ["0" if words.NO_CHILDREN.begin(one) and phrase.make_up(one) else one for one in labels]


def count_from_zero(labels: Sequence[str]) -> bool:
    """Whether they name the children born before."""
    return Bounds(0, 0) in map(order_bounds, labels)


def order_spans(labels: Sequence[str]) -> list[Span | None]:
    """What each label says, in the light of the others. Orders count from 1."""
    bounds = list(map(order_bounds, labels))
    singles = {b.low for b in bounds if b and b.low == b.high}
    shift = int(count_from_zero(labels))

    def span(label: str, b: Bounds | None) -> Span | None:
        if b is None or b.low is None:
            names_measure = (words.BIRTHS | words.RATE | words.COUNT).make_up(label)
            return span_without_number(label, names_whole=names_measure or not fold(label))
        low = b.low + (b.is_strict and b.low in singles)
        return Bounds(low + shift, None if b.high is None else b.high + shift)

    return list(map(span, labels, bounds))
