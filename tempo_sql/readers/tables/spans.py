"""Ranges of ages and birth orders, and the groups that they make beside their neighbours."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from tempo_sql.readers.facts import AgeKind, OrderKind
from tempo_sql.solvers.ages import WIDEST_AGE_GROUP

HIGHEST_ORDER = 30


class Bounds(NamedTuple):
    """Both ends are included. An open end is None."""

    low: int | None
    high: int | None
    is_strict: bool = False  # "over 49", which may or may not take in 49

    @property
    def is_wide(self) -> bool:
        """So wide that it is a total of ages."""
        return None not in self[:2] and (self.high or 0) - (self.low or 0) >= WIDEST_AGE_GROUP

    def __str__(self) -> str:
        if self.low is None:
            return f"<{(self.high or 0) + 1}"
        if self.high is None:
            return f"{self.low}+"
        return str(self.low) if self.low == self.high else f"{self.low}-{self.high}"


Span = Bounds | Literal["total", "unknown"]


class Age(NamedTuple):
    kind: AgeKind
    age: int | None = None
    width: int | None = None

    @property
    def years(self) -> range:
        """The ages in it. None for a total, nor for a group so wide that it is one."""
        if self.age is None or not self.width or self.width > WIDEST_AGE_GROUP:
            return range(0)
        return range(self.age, self.age + self.width)


class Order(NamedTuple):
    kind: OrderKind
    order: int | None = None

    def __str__(self) -> str:
        return f"{self.order}{'+' * (self.kind == 'open')}" if self.order else self.kind


def age_groups(spans: Sequence[Span | None], open_width: int | None = None) -> list[Age | None]:
    """An open group is as wide as its neighbour, unless `open_width` is given."""
    closed = [
        (span.low, span.high)
        for span in spans
        if isinstance(span, Bounds) and span.low is not None and span.high is not None
    ]

    def beside(age: int, end: int) -> int:
        widths = [pair[1] - pair[0] + 1 for pair in closed if pair[end] == age]
        return open_width or max((w for w in widths if w < WIDEST_AGE_GROUP), default=1)

    def group(span: Span | None) -> Age | None:
        if not isinstance(span, Bounds):
            return Age(span) if span else None
        if span.low is not None:
            if span.high is None:
                return Age("open_above", span.low, beside(span.low - 1, 1))
            return Age("closed", span.low, span.high - span.low + 1)
        if span.high is None or span.high < 0:
            return None
        if span.high < 10:  # "under 5" is bounded by birth
            return Age("closed", 0, span.high + 1)
        width = beside(span.high + 1, 0)
        return Age("open_below", span.high + 1 - width, width)

    return list(map(group, spans))


def finest_groups(groups: Iterable[Age]) -> set[Age]:
    """Those that count no age twice, the narrower before the wider."""
    taken: set[int] = set()
    finest = set()
    for group in sorted(groups, key=lambda group: (group.kind != "closed", group.width or 0)):
        if group.years and taken.isdisjoint(group.years):
            finest.add(group)
            taken.update(group.years)
    return finest


def order_groups(filled: Mapping[Span, int]) -> dict[Span, Order | None]:
    """Each span's order in a set that counts no birth twice; None for the spans left out.

    Spans that share an order are parts of it: "4-5" and "6+" make the open order 4. Of several
    open groups, the one with most numbers (`filled`) is taken.
    """
    spans = {span for span in filled if isinstance(span, Bounds)}
    singles = {span.low for span in spans if span.low == span.high}
    start = next(n for n in range(1, HIGHEST_ORDER + 3) if n not in singles)
    if opens := [span for span in spans if span.high is None and (span.low or 0) <= start]:
        widest = max(opens, key=lambda span: (filled[span], span.low))
        start, parts = widest.low or 1, {widest}
    else:
        parts = _tiling(spans, start)

    def order(span: Span) -> Order | None:
        if not isinstance(span, Bounds):
            return Order("all" if span == "total" else "unknown")
        if span in parts:
            return Order("open", start)
        is_single = span.low == span.high and ((span.low or 0) < start or not parts)
        return Order("single", span.low) if is_single else None

    return {span: order(span) for span in filled}


def _tiling(spans: set[Bounds], start: int) -> set[Bounds]:
    """The groups that follow one another from `start` to an open end; empty if there are none."""
    parts = set()
    while Bounds(start, None) not in spans:
        ends = [span.high for span in spans if span.low == start and span.high is not None]
        if not ends:
            return set()
        parts.add(Bounds(start, max(ends)))
        start = max(ends) + 1
    return parts | {Bounds(start, None)}
