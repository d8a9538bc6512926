"""What other columns, and the notes, say about a table's age groups."""

import re
from dataclasses import replace
from itertools import pairwise

from tempo_sql.readers.formats.cube import Declared
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import parse_ages
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.groups import firsts, parted_by
from tempo_sql.readers.tables.recipes.model import IN_A_RECIPE
from tempo_sql.solvers.ages import OLDEST_AGE

_RANGE = re.compile(r"(?<![\d.,-])([1-6]\d) ?(?:-|~|[a-z]{1,7}) ?([1-6]\d)(?![\d%]|[.,-]\d)")


def with_both_bounds(draft: Draft, ages: Column) -> Column:
    """Returns the column of first ages, read as whole groups, where another has their last ages."""
    for other in draft.free:
        is_twin = other is not ages and other.is_named(words.AGE) and ages.is_named(words.AGE)
        if not is_twin or len(other.labels) != len(ages.labels) or ages.given:
            continue
        for lower, upper in ((ages, other), (other, ages)):
            if labels := _as_groups(lower, upper):
                lower.own = replace(lower.own, labels=labels)
                upper.given = "ignore"
                return lower
    return ages


def _as_groups(lower: Column, upper: Column) -> list[str] | None:
    if parted_by(upper.own.index, lower.own.index).any():
        return None
    pairs = list(
        zip(
            lower.labels,
            (upper.labels[at] for at in upper.own.index[firsts(lower.own.index)]),
            strict=True,
        )
    )
    bounds = sorted(
        (int(low), int(high)) for low, high in pairs if low.isdecimal() and high.isdecimal()
    )
    touching = sum(0 <= low - high <= 1 for (_, high), (low, _) in pairwise(bounds))
    if touching < max(3, len(bounds) - 3) or all(low == high for low, high in bounds):
        return None

    def group(low: str, high: str) -> str:
        if not low.isdecimal():
            return f"<={high}" if high.isdecimal() and not low else low
        if high.isdecimal() and int(high) < min(99, OLDEST_AGE):
            return f"{low}-{high}" if int(low) or int(high) < 10 else f"<={high}"
        return f"{low}+" if int(low) else "total"

    return [group(*pair) for pair in pairs]


def doubt_notes_on_ages(draft: Draft, ages: Column) -> None:
    """A note may narrow the women of an end group: "45-54, per 1,000 women aged 45-49"."""
    groups = parse_ages(ages.labels, draft.table.open_width)
    known = [(at, age.years) for at, age in enumerate(groups) if age and len(age.years) > 1]
    if len(known) < 3:
        return
    first, last = min(known, key=lambda it: it[1].start), max(known, key=lambda it: it[1].start)
    for at, years in (first, last):
        bounds = bounds_of(ages.labels[at])
        if at == first[0] and bounds and bounds.low:
            continue  # a note on "15-19" that names "18-19" is about its parts
        own = ages.own.declared_by_label.get(ages.written[at], Declared()).notes
        for note in (*own, *draft.notes):
            named = [range(int(it[1]), int(it[2]) + 1) for it in _RANGE.finditer(fold(note))]
            same = [
                it
                for it in named
                if it and (it[0] == years[0] if at == last[0] else it[-1] == years[-1])
            ]
            if same and same[-1] != years:
                group = f"{same[-1][0]}-{same[-1][-1]}"
                cause = f"a note on {{labels}} names other ages: {note[:120]!r}"
                remedy = (
                    f'Give it the ages of the women it is per, such as "{group}", in {IN_A_RECIPE}'
                )
                draft.leave_labels_open(
                    ages, [it == at for it in range(len(groups))], cause, remedy
                )
                break
