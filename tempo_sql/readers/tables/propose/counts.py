"""The people in one unit of a count, and doubts that what is called a count is one."""

import numpy as np

from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.measures import per_stated, scale_stated
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.propose.describing import HIGHEST_RATE_PER_1000, describing
from tempo_sql.readers.tables.propose.draft import Draft
from tempo_sql.readers.tables.propose.evidence import schedules_in, stated_in
from tempo_sql.readers.tables.propose.groups import Numbers, sums_by
from tempo_sql.readers.tables.recipes.model import IN_A_RECIPE

_RATES_OR_BIRTHS = "Give --measure rate and --per, or --measure births"


def propose_scale(draft: Draft, measures: set[str]) -> None:
    for column in describing(draft):
        if not any(column.said("scale")):
            column.say("scale", map(scale_stated, column.labels))
    # A note counts only if all of it is understood, as "Rounded to the nearest thousand" is not.
    notes = [
        n for n in draft.notes if scale_stated(n) and not left_over(words.UNIT_NOTE.remove_from(n))
    ]
    is_labelled = any(any(column.said("scale")) for column in draft.columns)
    is_for_all = len(measures - {"rate"}) == 1 and not is_labelled
    draft.set("scale", *stated_in(draft, [draft.title, notes * is_for_all], scale_stated))


def check_are_counts(draft: Draft) -> None:
    """Births that are small and fractional, or add up to 100, are more likely rates or shares."""
    seen = draft.seen()
    rows = seen.where("measure", "births") & ~seen.where("age", "total", "")
    if any(seen["scale"].labels) or not draft.age or rows.sum() < 5:
        return
    numbers = draft.numbers()
    sums = sums_by(schedules_in(draft, draft.age)[rows], numbers[rows])
    is_called_share = "%" in " ".join(draft.title) or words.OTHER_INDICATOR.occur_among(draft.title)
    has_decimals = _are_like_rates(numbers[rows])
    rates = [note for note in draft.notes if per_stated(note) and not left_over(note)]
    are_shares = numbers[rows].max() < 100 and np.isclose(sums[sums > 0], 100, atol=3).all()
    if are_shares and (is_called_share or has_decimals):
        cause = "its births add up to 100, as shares do"
        if draft.options.measure:
            draft.warnings.append(cause)
        else:
            draft.leave_open("measure", cause, "Download the counts")
    elif draft.options.measure:
        if has_decimals:
            draft.warnings.append("its births are small and have decimals; check their unit")
    elif has_decimals:
        cause = "speaks of births, but its numbers are small and have decimals, as rates have"
        draft.leave_open("measure", cause, _RATES_OR_BIRTHS)
    elif (
        rates
        and numbers[rows].max() < HIGHEST_RATE_PER_1000
        and seen["measure"].labels == ["births"]
    ):
        draft.leave_open(
            "measure", f"speaks of births, but also says {rates[0]!r}", _RATES_OR_BIRTHS
        )


def _are_like_rates(counts: Numbers) -> bool:
    """Tells whether they are small, and mostly have decimals."""
    given = counts[counts > 0]
    is_small = len(given) >= 5 and given.max() < HIGHEST_RATE_PER_1000
    return bool(is_small and (given % 1 > 0).mean() > 0.5)


def check_are_not_averages(draft: Draft) -> None:
    """Births of a period are read as its total."""
    seen = draft.seen()
    periods = [it for it in seen["year"].take(seen.where("measure", "births")).labels if "-" in it]
    texts = [*draft.title, *(draft.year.labels if draft.year else ())]
    if periods and words.AVERAGE.occur_among(texts):
        cause = f"its births of {periods[0]} may be a yearly average, and not the total"
        draft.leave_open("scale", cause, f"If so, make scale the number of years in {IN_A_RECIPE}")
