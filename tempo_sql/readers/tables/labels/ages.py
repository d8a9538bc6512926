"""Ages and age groups, from labels such as "15 years", "Y15-19", "Under 20" or "45 und älter"."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.matching import words_in
from tempo_sql.readers.tables.labels.names import span_without_number
from tempo_sql.readers.tables.labels.years import without_dates
from tempo_sql.readers.tables.spans import Age, Bounds, Span, age_groups
from tempo_sql.solvers.ages import OLDEST_AGE


def reads_as_age(label: str) -> bool:
    """Whether a label is an age by its own look, with no column name to say so."""
    bounds = bounds_of(label)
    if bounds is None or label.isdecimal():
        return False
    if (words.AGE | words.AGE_UNIT).occur_in(without_dates(label)):
        return True
    return bounds.low != bounds.high and max(bounds.low or 0, bounds.high or 0) >= 12


def is_run_of_ages(numbers: Sequence[int]) -> bool:
    """Whether bare numbers step through the childbearing ages by ones or by fives."""
    ages = sorted(set(numbers))
    if len(ages) < 5 or not (0 <= ages[0] <= 20 and 35 <= ages[-1] <= OLDEST_AGE):
        return False
    step, times = Counter(b - a for a, b in pairwise(ages)).most_common(1)[0]
    return step in (1, 5) and times >= 0.8 * (len(ages) - 1)


def parse_ages(labels: Sequence[str], open_width: int | None = None) -> list[Age | None]:
    """Each label's age group, or None. An open group is as wide as its neighbour by default."""
    return age_groups(age_spans(labels), open_width)


def age_spans(labels: Sequence[str]) -> list[Span | None]:
    """What each label says, in the light of the others."""
    bounds = _with_open_ends(labels, _in_context([bounds_of(label) for label in labels]))
    ends = {b.high for b in bounds if b and b.low is not None}

    def span(label: str, b: Bounds | None) -> Span | None:
        if b is None:
            return span_without_number(label, names_whole=words.TFR.occur_in(label))
        return Bounds(b.low and b.low + (b.is_strict and b.low in ends), b.high)

    return list(map(span, labels, bounds))


def _in_context(bounds: list[Bounds | None]) -> list[Bounds | None]:
    """Read "15, 18, 20, 25" and "15-20, 20-25" as the groups that they are."""
    closed = sorted({(b.low, b.high) for b in bounds if b and b.low is not None and b.high})
    ranges = [(low, high) for low, high in closed if low < high]
    touching = sum(before[1] == after[0] for before, after in pairwise(ranges))
    if touching and 2 * touching >= len(ranges) - 1:
        ends = {Bounds(low, high): high - 1 for low, high in ranges}
    else:
        ends = {} if ranges else _ends_of_groups([low for low, _ in closed if low >= 5])
    return [b and b._replace(high=ends.get(Bounds(b.low, b.high), b.high)) for b in bounds]


def _ends_of_groups(starts: list[int]) -> dict[Bounds, int]:
    """Single ages that go by fives, at least from 20 on, are the first ages of groups."""
    later = [start for start in starts if start >= 20]
    runs = [run for run, least in ((starts, 3), (later, 5)) if len(run) >= least]
    if not any(all(b - a == 5 for a, b in pairwise(run)) for run in runs):
        return {}
    return {Bounds(low, low): end - 1 for low, end in pairwise([*starts, starts[-1] + 5])}


def _with_open_ends(labels: Sequence[str], bounds: list[Bounds | None]) -> list[Bounds | None]:
    """A first or last age that is worded unlike the others is open, in whatever language."""
    closed = {(b.low, b.high) for b in bounds if b and b.low is not None and b.high is not None}
    if len(closed) < 5:
        return bounds
    first, last = min(low for low, _ in closed), max(high for _, high in closed)
    inner = closed - {(first, first), (last, last)}
    starts, is_grouped = {low for low, _ in inner}, all(low < high for low, high in inner)
    pairs = list(zip(labels, bounds, strict=True))
    usual = {word for label, b in pairs if b and b[:2] in inner for word in words_in(label)}

    def opened(label: str, found: Bounds) -> Bounds:
        if found.high not in (first, last):
            return found
        rest = words_in((words.AGE | words.AGE_UNIT).remove_from(label))
        is_odd = any(len(word) > 1 or not word.isascii() for word in set(rest) - usual)
        if found[:2] == (last, last) and (is_odd or is_grouped):
            return Bounds(last, None)
        is_first = found[:2] == (None, first) or (found[:2] == (first, first) and is_odd)
        if is_first and first >= 10:  # "up to 15" beside "15-19" leaves 15 out
            return Bounds(None, first - (first in starts and first + 1 not in starts))
        return found

    return [found and opened(label, found) for label, found in pairs]
