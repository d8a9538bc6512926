"""Which label is the total of its rivals, by its words and by its numbers."""

import numpy as np

from tempo_sql.readers.formats.grid import Mask
from tempo_sql.readers.tables.labels import names_total
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.matching import words_in
from tempo_sql.readers.tables.labels.measures import measure_named
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.evidence import schedules_in
from tempo_sql.readers.tables.propose.groups import is_sum_in_groups, parted_by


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
