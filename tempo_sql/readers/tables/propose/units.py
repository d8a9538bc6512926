"""The unit of the numbers: the people in one of a count, the women that a rate is per, a stock's day."""

import numpy as np

from tempo_sql.readers.formats.grid import Mask
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import parse_ages
from tempo_sql.readers.tables.labels.measures import (
    TFR,
    dates_the_data,
    measure_named,
    per_stated,
    scale_stated,
)
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.labels.years import quarter_in, stock_dates, without_base
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.measures import (
    HIGHEST_RATE_PER_1000,
    describing,
    labels_of,
    schedules_in,
    stated_in,
)
from tempo_sql.readers.tables.propose.observations import Numbers, sums_by
from tempo_sql.readers.tables.recipes.model import IN_A_RECIPE
from tempo_sql.readers.tables.refusals import NO_PER, UNSAID
from tempo_sql.readers.tables.spans import finest_groups

_RATES_OR_BIRTHS = "Give --measure rate and --per, or --measure births"
_PERS = (100, 1000, 10_000)
_LOWEST_TFR, _HIGHEST_TFR = 0.4, 9  # of a whole population
_LOWEST_SUM_OF_PARTS = 0.6  # a plain sum of five-year rates is mostly below this
_QUARTERS = {"jan1": 1, "dec31": 4}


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


def propose_stock_date(draft: Draft) -> None:
    for column in [*filter(None, [draft.year]), *describing(draft)]:
        days = [_only(stock_dates(label)) for label in column.labels]
        if any(days) and (column is draft.year or all(map(dates_the_data, column.labels))):
            _by_label(draft, column, days)
            break
    else:
        texts = [*draft.title, *(column.own.name for column in draft.columns)]
        stated = {
            day: text
            for text in filter(dates_the_data, texts)
            for day in stock_dates(without_base(text))
        }
        day = _only(set(stated))
        draft.set("stock_date", day, draft.expect(stated[day]) if day else "")
    seen = draft.seen()
    if (seen.where("measure", "women") & seen.where("stock_date", "")).any():
        draft.leave_open("stock_date", *UNSAID["stock_date"])
    if draft.year and (quarter := _QUARTERS.get(draft.table.stock_date or "")):
        is_other = [quarter_in(label) not in (None, quarter) for label in draft.year.labels]
        if all(is_other):
            cause = f"has no quarter {quarter}, in which {draft.table.stock_date} falls"
            draft.doubt(cause, "Download that quarter, or give --stock-date midyear")
        else:
            draft.drop(draft.year, is_other, "counted on another day")


def _by_label(draft: Draft, column: Column, days: list[str | None]) -> None:
    """`--stock-date` chooses among several days. Counts of others, such as 1 April, are left out."""
    given, stated = draft.options.stock_date, set(days) - {None}
    is_women = draft.seen().where("measure", "women")
    others = set(column.own.index[~is_women].tolist())
    is_gone = [not (days[at] or label.isdecimal()) for at, label in enumerate(column.labels)]
    if given in stated and len(stated) > 1:
        is_gone = [day != given for day in days]
    if given:
        draft.set("stock_date", given if given in stated else min(map(str, stated)), "")
    else:
        column.say("stock_date", days)
        draft.set("stock_date", None, "")
    is_gone = [it and at not in others for at, it in enumerate(is_gone)]
    draft.drop(column, is_gone, "counted on another day")


def _only(days: set[str]) -> str | None:
    return next(iter(days)) if len(days) == 1 else None
