"""Where one population, year and age has several numbers, the total of what parts them is taken."""

import numpy as np

from tempo_sql.readers.formats.cube import Dimension
from tempo_sql.readers.formats.grid import Ints, Mask
from tempo_sql.readers.tables.folding import fold, listed
from tempo_sql.readers.tables.labels import names_total
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import reads_as_age
from tempo_sql.readers.tables.labels.matching import words_in
from tempo_sql.readers.tables.labels.measures import measure_named
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.labels.years import has_year
from tempo_sql.readers.tables.propose.axes import falls_with_age, lists_cohorts
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.measures import schedules_in
from tempo_sql.readers.tables.propose.observations import firsts, group, is_sum_in_groups, parted_by
from tempo_sql.readers.tables.propose.years import month_in
from tempo_sql.readers.tables.recipes.meanings import dropped
from tempo_sql.readers.tables.recipes.model import OPEN
from tempo_sql.readers.tables.recipes.patterns import EVERY_OTHER

_NO_KEYS = ("flag", "per", "scale", "iso_code", "share")
_FEWEST_ROW_NUMBERS, _MOST_LINES = 50, 10


def say_sums(draft: Draft) -> None:
    """The columns that a flag adds up. A total among their labels is checked, and not added."""
    for column in draft.columns:
        if column.given in ("sum", "cohort") and column is not draft.year:
            _add_up(column, "cohort" if lists_cohorts(column) else column.given or "")


def _add_up(column: Column, role: str) -> None:
    column.role = role
    is_total = [names_total(it, column.own.name) or it == column.own.total for it in column.labels]
    column.say("add", [None if it else "yes" for it in is_total])
    column.say("share", ["sum" if it else None for it in is_total])


def settle_breakdowns(draft: Draft, measures: set[str]) -> None:
    seen = draft.seen()
    is_detail = ~seen.where("age", "", "total") | (draft.age is None)
    is_live = is_detail | seen.where("age", "total") | seen.where("measure", "tfr")
    is_live &= seen.where("share", "") & (~seen.where("year", "") | ("year" not in seen.said))
    is_live &= seen.where("measure", "births") | seen.where("sex", "", "female")
    is_live &= seen.where(OPEN, "")  # those labels are asked about already
    rows = np.flatnonzero(is_live).astype(np.int32)
    keys = [its.index[rows] for key, its in seen.said.items() if key not in _NO_KEYS]
    groups, undecided = group([0 * rows, *keys]), []
    offered = [c for c in draft.columns if c.given not in ("ignore", "flag") and len(c.labels) > 1]
    for column in sorted(offered, key=lambda column: (column.is_keyed, len(column.labels))):
        if groups.max(initial=-1) + 1 == len(groups):
            return
        is_parted = np.bincount(rows[_parted(column, rows, groups)], minlength=len(seen)) > 0
        if not (is_detail & is_parted).any():
            _drop_rival_totals(draft, column, is_parted, is_detail)
        elif not _choose_total(draft, column, is_parted, measures, seen["measure"]):
            undecided.append(column)
        is_aside = column.own.where(column.said("share")) | column.own.where(column.said("drop"))
        kept = ~is_aside[rows]
        added = column.own.index[rows] * any(column.said("add"))
        rows, groups = rows[kept], group([groups[kept], added[kept]])
    for column in undecided:
        clashes = _parted(column, rows, groups)
        if column.is_keyed:  # two spellings of one age may both stand if their numbers agree
            clashes &= parted_by(draft.cube.cell_index[rows], groups)
        numbers_rows = len(column.labels) >= max(_FEWEST_ROW_NUMBERS, len(seen) // 2)
        if clashes.any() and (column.is_keyed or not numbers_rows):
            _leave_open(draft, column, rows, groups, clashes, measures)
            groups = group([groups, column.own.index[rows]])  # ask of the next only what is left


def _parted(column: Column, rows: Ints, groups: Ints) -> Mask:
    texts = Dimension.of("", list(map(fold, column.labels)), column.own.index[rows])
    return parted_by(texts.index, groups)


def _drop_rival_totals(draft: Draft, column: Column, is_parted: Mask, is_detail: Mask) -> None:
    """Several totals over all ages are no reason to refuse the ages."""
    rivals = set(column.own.index[is_parted].tolist()) - set(column.own.index[is_detail].tolist())
    if rivals and (column is not draft.age or np.ptp(draft.sums(column, is_parted)[list(rivals)])):
        column.meanings |= {column.written[at]: dropped("one of several totals") for at in rivals}


def _choose_total(
    draft: Draft, column: Column, rows: Mask, measures: set[str], kinds: Dimension
) -> bool:
    """Mark the other labels as its parts, or all as parts to add. False where neither is sure."""
    rivals = np.flatnonzero(np.bincount(column.own.index[rows])).tolist()
    totals = totals_among(column, rivals) if column.own.place == "header" or column.meanings else []
    totals = totals or the_total(draft, column, rivals, rows, "rate" not in measures)
    if not totals:
        months = [month_in(it, column.is_named(words.MONTH)) or 0 for it in column.labels[:13]]
        is_whole_year = sorted(months) == list(range(1, 13)) and not column.is_named(words.CODE)
        is_of_cohorts = lists_cohorts(column) or falls_with_age(column, draft.age)
        if measures == {"births"} and column is draft.age and is_of_cohorts:  # "20 years: 1993"
            said = list(zip(column.said("age"), map(has_year, column.labels), strict=True))
            column.say("add", ["yes" if is_cohort else None for _, is_cohort in said])
            column.say(
                "share", [None if it or (age, True) not in said else "sum" for age, it in said]
            )
            return True
        if measures == {"births"} and draft.age and (is_whole_year or is_of_cohorts):
            _add_up(column, "sum" if is_whole_year else "cohort")
        return column.role in ("sum", "cohort")
    has_total = kinds.take(np.isin(column.own.index, totals)).labels
    is_only_choice = len(has_total) == len(kinds.labels) and not any(column.meanings.values())
    parts = set(range(len(column.labels)) if is_only_choice else rivals) - set(totals)
    column.say("share", ["part" if at in parts else None for at in range(len(column.labels))])
    if is_only_choice:
        column.meanings[EVERY_OTHER] = {"share": "part"}
    return True


def _leave_open(
    draft: Draft, column: Column, rows: Ints, groups: Ints, clashes: Mask, measures: set[str]
) -> None:
    """Asks about a column in which several `rows` of one of the `groups` differ."""
    rivals = rows[groups == groups[clashes.argmax()]]
    labels = list(dict.fromkeys(column.written[at] for at in np.sort(column.own.index[rivals])))
    cause = f"has a number for each of {listed(labels)} in {column.key!r}, and no total"
    lines = np.unique(draft.cube.lines[rows[clashes]])
    is_rare = 10 * clashes.sum() < len(clashes)
    if is_rare and len(lines) > 1:
        named = ", ".join(map(str, lines[:_MOST_LINES]))
        cause += f", only in lines {named}" + f" and {len(lines) - _MOST_LINES} more" * (
            len(lines) > _MOST_LINES
        )
    if column.is_keyed:
        draft.leave_labels_open(column, [label in labels for label in column.written], cause)
        return
    # A filter is advised only with a label that loses no year or age.
    index = column.own.index[rows]
    reach = np.bincount(index[firsts(group([groups, index]))])
    can_choose = reach.max() > groups.max() or not is_rare
    remedies = [
        f"Choose one with --filter '{column.key}={column.written[int(reach.argmax())]}'"
        if can_choose
        else "Remove or correct one of those lines",
        *([] if "rate" in measures else [f"add them up with --column '{column.key}=sum'"]),
        f"or make populations of them with --column '{column.key}=region'",
    ]
    if (
        "rate" not in measures
        and not is_rare
        and reach.min() <= groups.max()
        and not draft.table.absent
    ):
        remedies[1] += " (and --absent zero, if rows with no births are left out)"
    if column.share(reads_as_age) > 0.5 and not column.is_named(words.FATHER):
        remedies.append(f"or, if they are the mothers' ages, give --column '{column.key}=age'")
    line = draft.cube.line_of(int(rivals[-1])) if is_rare else None
    draft.leave_labels_open(column, [True] * len(column.written), cause, ", ".join(remedies), line)


def drop_totals_over_ages(draft: Draft, ages: Column) -> None:
    """A column that repeats each year's total beside every age."""
    for header in draft.free:
        if header is ages or header.own.place != "header" or len(ages.labels) < 5:
            continue
        is_total = list(map(words.TOTAL.occur_in, header.labels))
        if any(is_total) and not all(is_total):
            varies = parted_by(draft.cube.cell_index, schedules_in(draft, ages))
            rows = header.own.where(is_total)
            if varies.any() and not varies[rows].any() and draft.numbers()[rows].any():
                draft.drop(header, is_total, "a total over ages")


def totals_among(column: Column, rivals: list[int]) -> list[int]:
    """Of labels that say more: "Total 20-24" beside "Married 20-24", "Births" beside "Twins"."""
    labels = column.labels
    partial = words.OF_WHICH | words.FEMALE | words.MALE
    plain = [at for at in rivals if measure_named(labels[at]) and not left_over(labels[at])]
    plain = [at for at in plain if not partial.occur_in(labels[at])]
    named = [at for at in rivals if column.is_keyed and names_total(labels[at], column.own.name)]
    return next((own for own in (plain, named) if 0 < len(own) < len(rivals)), [])


def the_total(
    draft: Draft, column: Column, rivals: list[int], rows: Mask, are_counts: bool
) -> list[int]:
    """One label at most. Where the words leave doubt, the counts in `rows` decide."""
    labels = column.labels
    if column.own.total in column.written:
        return [column.written.index(column.own.total)]
    found = [at for at in rivals if names_total(labels[at], column.own.name)]
    if not found and any(map(words.OF_WHICH.begin, labels)):
        found = [at for at in rivals if not words.OF_WHICH.begin(labels[at])]
    both = [at for at in rivals if words.BOTH.begin(labels[at])]
    if not found and len(both) == 1 and len(rivals) == 3 and column.key == "heading":
        found = both  # "Both nationalities", with no column's name to vouch for it
    is_plain = {at: not words_in(words.TOTAL.remove_from(labels[at])) for at in found}
    if len(found) > 1:  # "Total" beside "Married, total"
        found = [at for at in found if is_plain[at]]
    if are_counts and not any(is_plain[at] for at in found):
        sums = draft.sums(column, rows)
        # "Foreigners, total" beside a greater number of nationals
        found = [at for at in found if not 0 < sums[at] < sums.max()]
        largest = int(sums.argmax())
        is_sum = len(rivals) > 2 and np.isclose(2 * sums[largest], sums.sum(), rtol=0.005)
        may_be_total = words.TOTAL.occur_in(labels[largest]) or not labels[largest]
        if is_sum and not found:
            is_total = may_be_total or _is_sum_at_every_age(draft, column, largest, rows)
            found = [largest] if is_total else []
    return found if len(found) == 1 else []


def _is_sum_at_every_age(draft: Draft, column: Column, largest: int, rows: Mask) -> bool:
    """Of births alone: among a population's unknown labels, the sum may be that of both sexes."""
    if not draft.age or draft.seen()["measure"].labels != ["births"]:
        return False
    numbers = draft.numbers() * rows
    return is_sum_in_groups(numbers, draft.age.own.index, column.own.index, largest) == "surely"
