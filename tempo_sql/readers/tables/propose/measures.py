"""What the numbers are: births, women, exposure or rates."""

import numpy as np

from tempo_sql.readers.formats.cube import Dimension
from tempo_sql.readers.formats.grid import Mask
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.measures import OTHER, TFR
from tempo_sql.readers.tables.propose.describing import (
    are_like_births,
    by_file_name,
    describing,
    measures_named,
    overall_measure,
)
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.recipes.flags import given_role
from tempo_sql.readers.tables.recipes.model import MEASURES
from tempo_sql.readers.tables.refusals import UNSAID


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
