"""What the numbers are, by the title, the file's name and the labels: births, women, exposure or rates."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from tempo_sql.readers.formats.cube import Dimension
from tempo_sql.readers.formats.grid import Ints, Mask
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import parse_ages
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.measures import (
    OTHER,
    TFR,
    measure_named,
    per_stated,
    starts_with_women,
)
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.propose.draft import MOST_LABELS, Column, Draft
from tempo_sql.readers.tables.propose.observations import group
from tempo_sql.readers.tables.recipes.flags import given_role
from tempo_sql.readers.tables.recipes.model import MEASURES, REGION_ROLES
from tempo_sql.readers.tables.refusals import UNSAID

HIGHEST_RATE_PER_1000 = 500
Said = TypeVar("Said")


def propose_measures(draft: Draft) -> set[str]:
    """The measures that are read. `--measure` chooses among several, or names the one."""
    wanted = draft.options.measure
    for column in describing(draft):
        named = measures_named(draft, column)
        if len(set(named)) > 1 or given_role(draft.options, column.labels[0]):
            column.say("measure", [None if name == OTHER else name for name in named])
            draft.drop(column, [name == OTHER for name in named], "another indicator")
    seen, is_by_age = draft.seen(), np.ones(len(draft.cube), dtype=bool)
    if draft.age:
        is_by_age = draft.age.own.where(list(map(bounds_of, draft.age.labels)))
    found = set(seen["measure"].take(is_by_age).labels) - {TFR}
    if "" in found or not found:
        found -= {""}
        found |= _of_the_unlabelled(draft, found, seen["measure"])
    elif len(found) == 1 and wanted and wanted not in found:
        found = {_overrule(draft, found.pop(), wanted)}
    elif found == {"rate"} and not wanted and _add_up_to_births(draft, is_by_age):
        found = {_overrule(draft, "rate", "births")}
    if wanted and wanted not in found:
        said = " and ".join(sorted(found))
        draft.warnings.append(f"--measure {wanted} is not used, as its labels say {said}")
    found = {wanted} if wanted and wanted in found else found
    _keep(draft, found | ({TFR} if "rate" in found else set()) | {wanted or "births"})
    return found


def _keep(draft: Draft, measures: set[str]) -> None:
    """A label stays if any number under it is wanted: "Births" under "Per 1,000" is a rate."""
    for column in draft.columns:
        if any(column.said("measure")):
            needed = np.bincount(column.own.index, draft.seen().where("measure", *measures))
            draft.drop(column, list(needed == 0), "another measure")


def _overrule(draft: Draft, stated: str, measure: str) -> str:
    evidence = "the ages add up to the births"
    draft.set("measure", stated if draft.options.measure else measure, evidence)
    for column in draft.columns:
        for meaning in column.meanings.values():
            if meaning.get("measure") == stated:
                del meaning["measure"]
    return measure


def _add_up_to_births(draft: Draft, is_by_age: Mask) -> bool:
    """Under a heading that speaks of rates, whole numbers may add up to a row of births."""
    if not draft.age or "births" not in (said := draft.age.said("measure")):
        return False
    sums, whole = draft.sums(draft.age), float(draft.numbers()[is_by_age].sum())
    return any(it == "births" and whole and sums[at] == whole for at, it in enumerate(said))


def _of_the_unlabelled(draft: Draft, found: set[str], kinds: Dimension) -> set[str]:
    """The measure of the numbers whose own labels name none; none if they are left out."""
    wanted = draft.options.measure
    stated, evidence = overall_measure(draft, kinds.where([not it for it in kinds.labels]))
    if not found:
        return {_of_the_table(draft, stated, evidence, set(kinds.labels) - {""})}
    if wanted and wanted not in found:
        stated, evidence = wanted, "--measure"
    elif stated is None or stated not in MEASURES or stated in found:
        if len(found) > 1:
            return set()  # a further column, beside those that say what they are
        if stated not in found and draft.year:
            _doubt_further_columns(draft, draft.year)
        stated, evidence = min(found), "as the labels beside them say"
    if not wanted or stated == wanted:
        draft.decide("measure", stated, evidence)
    return {stated}


def _of_the_table(draft: Draft, stated: str | None, evidence: str, of_totals: set[str]) -> str:
    if stated is None and not draft.options.measure:
        stated, evidence = by_file_name(draft), "by the file's name"
        if TFR in of_totals or len(of_totals) == 1:
            stated, evidence = "rate" if TFR in of_totals else min(of_totals), "by its totals"
        if stated is None and "measure" not in draft.usual and are_like_births(draft):
            stated, evidence = "births", "whole counts that rise and fall with age as births do"
            draft.warnings.append(f"does not say what it counts; read as births, being {evidence}")
    draft.set("measure", stated if stated in MEASURES or draft.options.measure else None, evidence)
    if draft.table.measure is None:
        cause, remedy = UNSAID["measure"]
        other = f"{evidence}, which names something other than births, women or fertility rates"
        draft.leave_open("measure", other if stated == OTHER else cause, remedy)
        draft.table.measure = "births"  # so that the rest of the draft can be written
    return draft.table.measure


def _doubt_further_columns(draft: Draft, column: Column) -> None:
    """Columns by sex and year beside one of births are likely a population."""
    if any(said := column.said("measure")):
        by_sex = map((words.FEMALE | words.MALE).occur_in, column.labels)
        is_open = [own and not it for own, it in zip(by_sex, said, strict=True)]
        draft.leave_labels_open(column, is_open, "nothing says what the numbers under {labels} are")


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


def stated_in(
    draft: Draft, places: Iterable[list[str]], find: Callable[[str], Said | None]
) -> tuple[Said | None, str]:
    """What the first place to say anything says, unless its texts disagree; and the evidence."""
    for texts in places:
        if said := {found: text for text in texts if (found := find(text)) is not None}:
            found, text = said.popitem()
            return (None, "") if said else (found, draft.expect(text))
    return None, ""


def labels_of(draft: Draft, *measures: str) -> list[str]:
    rows = draft.seen().where("measure", *measures)
    return [label for column in describing(draft) for label in column.own.take(rows).labels]


def schedules_in(draft: Draft, ages: Column) -> Ints:
    """The observations that differ in nothing but age."""
    others = [c.own.index for c in draft.columns if c is not ages and c.given != "ignore"]
    apart = [index for index in others if group([ages.own.index, index]).max() >= len(ages.labels)]
    return group([0 * ages.own.index, *apart])
