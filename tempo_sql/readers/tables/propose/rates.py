"""The women that a rate is per: as the file states it, or as only its numbers allow."""

import numpy as np

from tempo_sql.readers.formats.grid import Mask
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import parse_ages
from tempo_sql.readers.tables.labels.measures import TFR, measure_named, per_stated
from tempo_sql.readers.tables.propose.describing import describing
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.evidence import labels_of, schedules_in, stated_in
from tempo_sql.readers.tables.propose.groups import Numbers, sums_by
from tempo_sql.readers.tables.refusals import NO_PER
from tempo_sql.readers.tables.spans import finest_groups

_PERS = (100, 1000, 10_000)
_LOWEST_TFR, _HIGHEST_TFR = 0.4, 9  # of a whole population
_LOWEST_SUM_OF_PARTS = 0.6  # a plain sum of five-year rates is mostly below this


def propose_per(draft: Draft, elsewhere: list[str]) -> None:
    """A TFR's own label is left out: it is often per woman beside rates per 1,000."""
    labels = [label for label in labels_of(draft, "rate") if not words.TFR.occur_in(label)]
    notes = [[n for n in own if measure_named(n) == "rate"] for own in (draft.notes, elsewhere)]
    draft.set("per", *stated_in(draft, [labels, draft.title, *notes], per_stated))
    draft.table.total_rate_is_tfr = bool(draft.usual.get("total_rate_is_tfr")) or None
    for column in describing(draft):  # the TFR may have a unit of its own
        own = [words.TFR.occur_in(label) and per_stated(label) for label in column.labels]
        column.say("per", [per if per and per not in (1, draft.table.per) else None for per in own])
    seen = draft.seen()
    has_tfr = "tfr" in seen["measure"].labels or words.TFR.occur_among(draft.title)
    if draft.age is None or (draft.table.per and not has_tfr):
        return
    numbers, groups = draft.numbers(), parse_ages(draft.age.labels)
    widths = draft.age.own.spread([len(age.years) if age else 0 for age in groups])
    is_rate = seen.where("measure", "rate") & (widths > 0)
    tfrs = numbers[seen.where("measure", TFR)]
    are_sums = _is_tfr(numbers[is_rate & (widths > 1)].sum(), tfrs, draft.table.per)
    if are_sums or _are_parts_of_tfr(draft, draft.age, numbers, is_rate & (widths > 1)):
        draft.decide("rates_sum_to_tfr", True, "they add up to the total without their widths")
    if not draft.table.per:
        births = numbers * (1 if draft.table.rates_sum_to_tfr else widths) * is_rate
        _per_by_the_numbers(draft, draft.age, numbers[is_rate], births, tfrs)


def _per_by_the_numbers(
    draft: Draft, ages: Column, rates: Numbers, births: Numbers, tfrs: Numbers
) -> None:
    """`births` has each observation's part of the TFR, in the unit that is sought."""
    is_per_woman = bool(tfrs.any()) and tfrs.max() < _HIGHEST_TFR
    ratio = births.sum() / tfrs.sum() if is_per_woman else 0
    powers = [per for per in _PERS if abs(ratio / per - 1) < 0.1]
    if rates.max(initial=0) <= 1:
        draft.decide("per", 1, "no rate is above 1")
    elif powers:
        draft.decide("per", powers[0], "so the rates add up to the file's TFR")
    elif per := _only_possible_per(draft, ages, births):
        draft.decide("per", per, "any other power of ten gives a TFR that no population has")
        draft.warnings.append(
            f"names no unit; read as per {per:,} women, as no other gives a possible TFR"
        )
    else:
        draft.leave_open("per", *NO_PER)


def _is_tfr(plain_sum: float, tfrs: Numbers, per: float | None) -> bool:
    """The TFR is per woman or in the rates' unit. Another power of ten is a width of ten years."""
    units = (1, per) if per else (1, *_PERS)
    ratios = (plain_sum / tfrs.sum() / unit for unit in units) if tfrs.any() else ()
    return any(abs(ratio - 1) < 0.02 for ratio in ratios)


def _only_possible_per(draft: Draft, ages: Column, births: Numbers) -> int | None:
    """Of whole schedules for all birth orders. A TFR of 0.8 per 1,000 may also be one of 8 per 100."""
    groups = parse_ages(ages.labels)
    finest = finest_groups(filter(None, groups))
    is_counted = ages.own.where([age in finest for age in groups]) & draft.seen().where(
        "order", "", "total"
    )
    tfrs = sums_by(schedules_in(draft, ages), births * is_counted)
    tfrs = tfrs[tfrs > 0]
    if not len(tfrs) or not {n for age in finest for n in age.years} >= set(range(20, 45)):
        return None
    if np.isclose(tfrs[:, None], [100, 500, 1000, 5000], rtol=0.003).any(axis=1).all():
        return None  # they are shares
    low, high = np.quantile(tfrs, [0.1, 0.9])
    fitting = [per for per in _PERS if _LOWEST_TFR * per <= low and high <= _HIGHEST_TFR * per]
    return fitting[0] if len(fitting) == 1 else None


def _are_parts_of_tfr(draft: Draft, ages: Column, numbers: Numbers, is_group: Mask) -> bool:
    """Whether the TFR is the only rate named, and the groups add up to it, as in Japan."""
    if TFR not in map(measure_named, draft.title) or ages.said("age").count("total") != 1:
        return False
    texts = draft.title + labels_of(draft, "rate", TFR)
    if any(words.RATE.occur_in((words.TFR | words.RATE_ALONE).remove_from(text)) for text in texts):
        return False
    is_total = ages.own.where([age == "total" for age in ages.said("age")])
    schedules = schedules_in(draft, ages)
    totals, sums = (np.bincount(schedules, numbers * rows) for rows in (is_total, is_group))
    agree = np.isclose(sums, totals, rtol=0.02)[totals > 0]
    return bool(2 * agree.sum() > len(agree) and _LOWEST_SUM_OF_PARTS < totals.max() < _HIGHEST_TFR)
