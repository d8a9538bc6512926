"""The age that each label means, and whether it is in completed years or as reached in the year."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from tempo_sql.readers.formats.cube import Declared
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import age_spans, parse_ages, reads_as_age
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.measures import age_definition_stated, measure_named
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.propose.axes import falls_with_age, lists_cohorts
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.measures import labels_of, stated_in
from tempo_sql.readers.tables.propose.observations import firsts, group, parted_by
from tempo_sql.readers.tables.recipes.model import IN_A_RECIPE
from tempo_sql.readers.tables.spans import Bounds, Span
from tempo_sql.regexes import regex
from tempo_sql.solvers.ages import OLDEST_AGE

_GAP = regex(r"(?i)<?n/?a>?|nan|null|none|-[19]")
_LIST_OF_CHARACTERISTICS = 3  # so many labels that are no ages
_RANGE = regex(r"(?<![\d.,-])([1-6]\d) ?(?:-|~|[a-z]{1,7}) ?([1-6]\d)(?![\d%]|[.,-]\d)")


def with_gaps_named(draft: Draft, column: Column) -> Sequence[str]:
    """Births labelled "NA" are of unknown age or order, unless they are enough to be the total."""
    is_gap = np.array([bool(_GAP.fullmatch(label)) for label in column.labels])
    if not is_gap.any():
        return column.labels
    sums = draft.sums(column)
    is_unknown = is_gap & (sums <= sums[~is_gap].max(initial=0))
    return ["unknown" if it else label for label, it in zip(column.labels, is_unknown, strict=True)]


def propose_ages(draft: Draft, column: Column, measures: set[str]) -> None:
    column = _with_split_groups(draft, column)
    column.role = "age"
    labels = with_gaps_named(draft, column) if "births" in measures else column.labels
    spans = age_spans(labels)
    if any(other.given == "age_width" for other in draft.columns):
        spans = list(map(bounds_of, labels))
    if column.own.codes:  # "Y15" is an age, but a bare number may only count the labels
        telling = ["" if code.lstrip("-").isdecimal() else code for code in column.own.codes]
        spans = [own or by_code for own, by_code in zip(spans, age_spans(telling), strict=True)]
    for at, measure in enumerate(column.said("measure")):  # "TFR per 100 women" is no age
        if (
            measure == "tfr"
            and isinstance(span := spans[at], Bounds)
            and not 10 <= (span.low or 10) < 100
        ):
            spans[at] = "total"
    if "births" in measures:
        spans = _with_code_for_unknown(draft, column, spans)
    column.say("age", spans)
    fives = {b.low % 5 for b in spans if isinstance(b, Bounds) and b.low and b.high == b.low + 4}
    points = [bounds is not None and bounds.low == bounds.high for bounds in map(bounds_of, labels)]
    if fives == {2} and sum(points) > 2:
        cause = "{labels} may be the midpoints of age groups, or their first ages"
        draft.leave_labels_open(column, points, cause)
    elif not column.given:
        _doubt_odd_labels(draft, column, spans)
    _settle_others(draft, column, measures)


def _with_code_for_unknown(
    draft: Draft, column: Column, spans: list[Span | None]
) -> list[Span | None]:
    """An age of 99 that stands far from the others is a code."""
    starts = [span.low if isinstance(span, Bounds) else None for span in spans]
    if 99 not in starts or set(starts) & {*range(80, 98), 100}:
        return spans
    draft.warnings.append("the age 99 is read as a code for an unknown age")
    return ["unknown" if starts[at] == 99 else span for at, span in enumerate(spans)]


def _with_split_groups(draft: Draft, column: Column) -> Column:
    """Where "15-19" stands over "Total", "15-17" and "18-19", the upper level is the main one."""
    for upper, lower in pairwise(it for it in draft.free if it.key.startswith("header ")):
        are_ages = all(any(map(reads_as_age, level.labels)) for level in (upper, lower))
        if column in (upper, lower) and are_ages:
            pairs = set(zip(upper.own.index.tolist(), lower.own.index.tolist(), strict=True))
            bounds = [(bounds_of(upper.labels[a]), bounds_of(lower.labels[b])) for a, b in pairs]
            if all((a.low or 0) <= (b.low or 0) <= (a.high or 999) for a, b in bounds if a and b):
                lower.say("age", [None if it == "total" else it for it in age_spans(lower.labels)])
                draft.age = upper
                return upper
    return column


def _doubt_odd_labels(draft: Draft, column: Column, spans: list[Span | None]) -> None:
    """Unknown words may pass where other labels have them too, or in a first or last age."""
    own = {at: it for at, it in enumerate(spans) if isinstance(it, Bounds) and not it.is_wide}
    counts = Counter(word for at in own for word in left_over(column.labels[at]))
    odd = {at for at in own if any(counts[word] < 2 for word in left_over(column.labels[at]))}
    usual, rows = [at for at in own if at not in odd], firsts(column.own.index)
    if not odd or len(own) < 3:
        return
    youngest = min(usual, key=lambda at: own[at].low or 0, default=None)
    oldest = max(usual, key=lambda at: own[at].high or 0, default=None)

    def is_end(at: int) -> bool:
        """It is open, takes up where the others leave off, and stands on that side of them."""
        if youngest is None or oldest is None:
            return False
        is_rising, (low, high, _) = rows[youngest] < rows[oldest], own[at]
        if low is None:
            return (high or 0) + 1 == own[youngest].low and (rows[at] < rows[youngest]) == is_rising
        is_next = high is None and low - 1 == own[oldest].high
        return is_next and (rows[at] > rows[oldest]) == is_rising

    for at in filter(is_end, sorted(odd)):
        if bounds_of(column.labels[at]) != own[at]:
            draft.warnings.append(f"{column.written[at]!r} is read as {own[at]}, by its place")
    is_open = [at in odd and not is_end(at) for at in range(len(spans))]
    draft.leave_labels_open(column, is_open, "not all of {labels} is understood as an age")


def _settle_others(draft: Draft, column: Column, measures: set[str]) -> None:
    """A label that is no age is left out only if that can change no number."""
    ages, named = column.said("age"), column.said("measure")
    others = {at for at, label in enumerate(column.labels) if label and not ages[at]}
    others = {at for at in others if named[at] != "tfr" and not column.is_open(at)}
    if not others:
        return
    known = {at for at in others if _names_something_else(column.labels[at])}
    sums, is_age = draft.sums(column), np.array([age not in (None, "total") for age in ages])
    totals = [sums[at] for at, age in enumerate(ages) if age == "total"]
    is_complete = any(np.isclose(total, sums[is_age].sum(), rtol=1e-4) for total in totals)
    has_gap = _has_gap([bounds for label in column.labels if (bounds := bounds_of(label))])

    def matters(at: int) -> bool:
        is_like_age = _is_like_age(column.labels[at])
        if "births" not in measures:
            return has_gap or (is_like_age and "rate" in measures)
        is_listed = len(others) >= _LIST_OF_CHARACTERISTICS and not (is_like_age or has_gap)
        return bool(sums[at] <= sums[is_age].max(initial=0)) and not is_listed

    doubtful = {at for at in others - known if sums[at] and not is_complete and matters(at)}
    is_open_ended = any(age and age.endswith("+") for age in ages) and not has_gap
    if len(doubtful) == 1 and is_open_ended and not _is_like_age(column.labels[min(doubtful)]):
        at = min(doubtful)
        if sums[at] + sums[is_age].sum() in totals:
            draft.warnings.append(f"{column.written[at]!r} is read as an unknown age, by the total")
            column.say("age", ["unknown" if it == at else None for it in range(len(ages))])
            others, doubtful = others - doubtful, set()
    remedy = f'Give it an age, "unknown" or "drop" in {IN_A_RECIPE}'
    is_open = [at in doubtful for at in range(len(ages))]
    cause = "{labels} is not understood, and may be an age"
    draft.leave_labels_open(column, is_open, cause, remedy)
    quiet = {column.written[at] for at in known}
    unknown = {column.written[at] for at in others - known - doubtful}
    draft.drop(column, [label in quiet for label in column.written], "not by age")
    draft.drop(column, [label in unknown for label in column.written], "no age", warn=True)


def _is_like_age(label: str) -> bool:
    return any(map(str.isdigit, label)) or (words.BELOW | words.ABOVE).occur_in(label)


def _names_something_else(label: str) -> bool:
    known = words.OPEN_ENDED | words.FEMALE | words.MALE | words.CHANGE
    return bool(measure_named(label)) or known.occur_in(label)


def _has_gap(bounds: list[Bounds]) -> bool:
    narrow = [it for it in bounds if not it.is_wide]
    ages = {n for b in narrow for n in range(b.low or 0, 100 if b.high is None else b.high + 1)}
    return bool(ages) and not ages >= set(range(max(min(ages), 15), min(max(ages), 49)))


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


def propose_age_definition(draft: Draft, ages: Column, measures: set[str]) -> None:
    """Of both definitions, the wanted one is kept, or else completed years."""
    own: list[str] = []
    for column in draft.columns:
        is_named = column.is_named(words.AGE_DEFINITION) and column.given != "ignore"
        if is_named or (len(column.labels) == 2 and column in draft.free):
            said = list(map(age_definition_stated, column.labels))
            said = column.said("age_definition") if column.fixed else said
            may_mix = column.fixed and not draft.options.age_definition
            if {"completed", "reached"} <= set(said) and not (
                may_mix and _are_apart(draft, column)
            ):
                chosen = draft.options.age_definition or "completed"
                draft.drop(column, [one != chosen for one in said], "the other definition of age")
                draft.set("age_definition", chosen, f"the file has both, in {column.key!r}")
                return
            own += column.labels if is_named and not column.fixed else []
            column.role = column.role or ("category" if is_named else None)
    texts = draft.title + labels_of(draft, "births", "rate", "exposure")
    about_age = [text for text in texts if words.AGE.occur_in(text)]
    # A note on the population is about the rates' denominators.
    notes = [n for n in draft.notes if words.AGE.occur_in(n) and not words.POPULATION.occur_in(n)]
    if not measures & {"births", "rate"}:
        draft.usual.pop("age_definition", None)
    places = [own, [ages.own.name, *about_age], [*ages.own.declared.notes, *notes]]
    stated, evidence = stated_in(draft, places, age_definition_stated)
    if not stated and any(_is_year_of_birth(draft, column, ages) for column in draft.free):
        stated, evidence = "reached", "each age has one year of birth"
    draft.set("age_definition", stated, evidence)


def _is_year_of_birth(draft: Draft, column: Column, ages: Column) -> bool:
    """Mothers of one age in completed years were born in two years."""
    if column is ages:  # as in "30 years (1992)"
        return falls_with_age(ages, ages) and len(set(ages.said("age"))) == len(ages.labels)
    if not (len(column.labels) >= len(ages.labels) > 20 and lists_cohorts(column)):
        return False
    keys = group([c.own.index for c in (ages, draft.year) if c])
    return not parted_by(column.own.index, keys).any()


def _are_apart(draft: Draft, column: Column) -> bool:
    """Whether no population has both of a column's labels in one year."""
    keys = [c.own.index for c in draft.columns if c is draft.year or c.role == "region"]
    return not keys or not parted_by(column.own.index, group(keys)).any()
