"""What a title, a file name and the labels say that the numbers are."""

import re

import numpy as np

from tempo_sql.readers.formats.grid import Mask
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import parse_ages
from tempo_sql.readers.tables.labels.measures import (
    OTHER,
    TFR,
    measure_named,
    per_stated,
    starts_with_women,
)
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.propose.draft import MOST_LABELS, Column, Draft
from tempo_sql.readers.tables.recipes.flags import given_role
from tempo_sql.readers.tables.recipes.model import MEASURES, REGION_ROLES

HIGHEST_RATE_PER_1000 = 500


def describing(draft: Draft) -> list[Column]:
    """The columns whose labels may say what the numbers are, unlike places or statuses."""
    free = draft.free
    return [
        column
        for column in draft.columns
        if (column in free or column.given in ("age", "year"))
        and len(column.labels) <= MOST_LABELS
        and column.role not in REGION_ROLES
        and (column is draft.age or _may_list_measures(column))
        and not column.is_named(words.HOUSEKEEPING | words.REGION | words.ORDER | words.NOTES)
        and not _lists_subpopulations(column, draft)
    ]


def _may_list_measures(column: Column) -> bool:
    """In a column of the table's rows, a word counts only where half of the labels agree."""
    is_named = column.is_named(words.INDICATOR) or column.own.role == "metric"
    if is_named or column.own.place != "rows" or len(column.labels) == 1:
        return True
    named = set(map(measure_named, column.labels))
    is_telling = None not in named or named - {None} not in ({"births"}, {"women"})
    return is_telling and column.share(measure_named) >= 0.5


def _lists_subpopulations(column: Column, draft: Draft) -> bool:
    """As "Total population" and "Rural population" do in a table of births or rates."""
    own = list(filter(words.POPULATION.occur_in, column.labels))
    return (
        bool(own)
        and (words.TOTAL.occur_among(own) or all(map(left_over, own)))
        and set(map(measure_named, column.labels)) <= {"women", None}
        and bool({"births", "rate"} & set(map(measure_named, draft.title)))
    )


def measures_named(draft: Draft, column: Column) -> list[str | None]:
    """By label. Some are known only by their neighbours, as in "Number | Rate"."""
    is_header = column.key.startswith("header")
    named = list(map(measure_named, column.labels))
    for at, label in enumerate(column.labels) if is_header and draft.options.column else ():
        if (role := given_role(draft.options, label)) in MEASURES:
            named[at] = role
    has_men = words.MALE.occur_among(column.labels)
    has_women = bool({"births", "rate"} & set(named)) and not has_men
    has_births = "rate" in named and words.BIRTHS.occur_among(draft.title)
    if OTHER in named and words.SHARE.occur_among(draft.title):  # "Number and percent of births"
        has_births |= "births" in (measure_named(words.SHARE.remove_from(it)) for it in draft.title)
    for at, label in enumerate(column.labels):
        if not named[at] and (words.FEMALE | words.COUNT | words.OF).make_up(label):
            if words.FEMALE.occur_in(label):
                named[at] = "women" if has_women else None
            elif has_births and "births" not in named:
                named[at] = "births"
    return named


def overall_measure(draft: Draft, rows: Mask) -> tuple[str | None, str]:
    """The measure of a whole table, and the evidence."""
    by_labels = {}
    for column in describing(draft):
        labels = column.own.take(rows).labels if rows.any() else []
        if len(named := set(map(measure_named, labels))) == 1:
            by_labels[named.pop()] = labels[0]
    by_title = {measure_named(line): line for line in reversed(draft.title)}
    pers = list(filter(per_stated, draft.title))
    if set(by_labels) - {None} == {"births"} and pers and _has_fractions(draft):
        return "rate", draft.expect(pers[0])
    for texts, ranking in (
        (by_labels, (OTHER, TFR, "rate", "births", "exposure", "women")),
        (by_title, ("rate", TFR, "births", "exposure", OTHER, "women")),
    ):
        for name in filter(texts.__contains__, ranking):
            return "rate" if name == TFR else name, draft.expect(texts[name])
    headers = [label for c in draft.free if c.own.place == "header" for label in c.labels[:100]]
    for text in filter(starts_with_women, draft.title + headers[:1]):
        if not words.MALE.occur_among(headers):
            return "women", draft.expect(text)
    return None, ""


def by_file_name(draft: Draft) -> str | None:
    stem = draft.cube.file_name
    found = measure_named(stem) or ("women" if starts_with_women(stem) else None)
    return found if found in MEASURES and "measure" not in draft.usual else None


def are_like_births(draft: Draft) -> bool:
    """Whether only births can be meant: counts, at mothers' ages, and no word that may say otherwise."""
    if draft.age is None or _has_fractions(draft):
        return False
    lone = [c for c in describing(draft) if len(c.labels) == 1 and c.own.place != "rows"]
    texts = [*draft.title, *(column.labels[0] for column in lone)]
    is_of_mothers = words.MOTHER.occur_among([draft.age.own.name, *texts])
    sums, ages = draft.sums(draft.age), parse_ages(draft.age.labels)
    each = {it.age: sums[at] / it.width for at, it in enumerate(ages) if it and it.age and it.width}
    peak = max(each, key=each.__getitem__, default=0)
    late = [count for age, count in each.items() if age >= 45]
    totals = [sums[at] for at, age in enumerate(ages) if age and age.kind == "total"]
    is_grouped = len(each) < 15  # then the sum of rates is no total
    adds_up = is_grouped and np.isclose(sums.sum(), 2 * np.array(totals), rtol=0.01).any()
    are_counts = adds_up or words.COUNT.occur_among(texts)
    is_peaked = 20 <= peak < 35 and min(each) >= 10 and late and max(late) < 0.05 * each[peak]
    is_understood = is_of_mothers or not any(map(left_over, texts))
    is_large = draft.numbers().max() > HIGHEST_RATE_PER_1000
    return bool(is_understood and are_counts and is_large and is_peaked)


def _has_fractions(draft: Draft) -> bool:
    cells = draft.cube.cells
    return any(re.search(r"[.,]\d\d?$", it) if isinstance(it, str) else it % 1 for it in cells)
