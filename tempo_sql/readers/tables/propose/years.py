"""The year that each label means, and the months of a table that has no ages."""

import re
from collections import Counter, defaultdict

from msgspec.structs import replace

from tempo_sql.readers.formats.cube import Declared
from tempo_sql.readers.tables.folding import listed
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels import years
from tempo_sql.readers.tables.labels.measures import dates_the_data, flags_named
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.labels.years import Period, months_named, year_and_month
from tempo_sql.readers.tables.layout.pages import HAS_YEAR
from tempo_sql.readers.tables.marks import flags_in
from tempo_sql.readers.tables.propose.axes import best
from tempo_sql.readers.tables.propose.draft import MOST_LABELS, Column, Draft
from tempo_sql.readers.tables.refusals import UNSAID
from tempo_sql.regexes import regex

_DAY = regex(r"\d{4}[./-]\d\d?[./-]\d\d?|\d\d?[./-]\d\d?[./-]\d{4}")


def propose_years(draft: Draft, measures: set[str], month: Column | None) -> None:
    column = draft.year
    if column is None:
        _year_of_the_table(draft)
        return
    column.role = column.role or "year"
    _check_is_not_cohorts(draft, column)
    if column is month:
        dated = map(years.year_and_month, column.labels)
        column.say("year", [pair and pair[0] for pair in dated])
    else:
        _settle_parts_of_years(draft, column, measures)
        _say_periods(draft, column)
    column.say("flag", [_flags(draft, column, at) for at in range(len(column.labels))])


def _say_periods(draft: Draft, column: Column) -> None:
    periods = years.parse_periods(column.labels)
    spans = {period and period.span for period in periods}
    is_even = len(spans) == 1 and spans != {None}  # "1999-01" beside "2009-11" is no month
    if (
        len(column.labels) > 1
        and not is_even
        and all(dated := list(map(years.year_and_month, column.labels)))
    ):
        periods = [pair and Period(pair[0], 1) for pair in dated]
    column.say("year", periods)
    if not column.given:
        _doubt_odd_labels(draft, column)
    pairs = list(zip(column.said("year"), column.said("measure"), strict=True))
    dated_measures = {None, "tfr", *(measure for year, measure in pairs if year)}
    is_needed = [measure not in dated_measures for _, measure in pairs]
    draft.leave_labels_open(column, is_needed, "no year is given for {labels}")

    def lost() -> list[bool]:
        return [not (year or column.is_open(at)) for at, year in enumerate(column.said("year"))]

    totals = [it and words.TOTAL.occur_in(column.labels[at]) for at, it in enumerate(lost())]
    draft.drop(column, totals, "a total over years")
    draft.drop(column, lost(), "no year", warn=True)


def _doubt_odd_labels(draft: Draft, column: Column) -> None:
    """Unknown words may pass where all years have them, or their year has the usual label too."""
    is_cohort = [words.COHORT.occur_in(label) for label in column.labels]
    if all(is_cohort):
        draft.leave_labels_open(column, is_cohort, "{labels} are cohorts, not calendar years")
        return
    draft.drop(column, is_cohort, "a cohort", warn=True)
    is_mean = [
        words.AVERAGE.occur_in(it) and "-" in (year or "")
        for it, year in zip(column.labels, column.said("year"), strict=True)
    ]
    if not all(is_mean):
        draft.drop(column, is_mean, "an average of years", warn=True)
    said = column.said("year")
    rests = [left_over(label) if said[at] else None for at, label in enumerate(column.labels)]
    by_rest: dict[frozenset[str], set[str | None]] = defaultdict(set)
    for rest, year in zip(rests, said, strict=True):
        if rest is not None:
            by_rest[rest].add(year)
    usual = max(by_rest, key=lambda rest: (not rest, len(by_rest[rest])), default=frozenset())
    odd = {rest for rest, own in by_rest.items() if rest - usual and not own & by_rest[usual]}
    if column.key != "sheet":
        is_odd = [rest in odd for rest in rests]
        draft.leave_labels_open(column, is_odd, "not all of {labels} is understood as a year")


def _settle_parts_of_years(draft: Draft, column: Column, measures: set[str]) -> None:
    """Births of all the quarters or months are added up. Other parts of a year are left out."""
    own = ["".join(HAS_YEAR.findall(label)[:1]) for label in column.labels]
    days = [years.year_and_month(it) or (_DAY.fullmatch(it) and it) for it in column.labels]
    per_year = Counter({day: own[at] for at, day in enumerate(days) if day}.values())
    is_split = "women" not in measures and max(per_year.values(), default=0) > 1
    is_part = [years.is_part_of_year(f"{it} {_note_on(it, draft)[:40]}") for it in column.labels]
    is_part = [it or bool(is_split and day) for it, day in zip(is_part, days, strict=True)]
    if not all(is_part):
        draft.drop(column, is_part, "no whole year", warn=True)
    elif measures != {"women"}:
        parts = {HAS_YEAR.sub("", label) for label in column.written}
        if measures == {"births"} and all(own) and (len(parts) in (4, 12) or column.given == "sum"):
            column.say("add", ["yes"] * len(own))
            column.own = replace(column.own, labels=own)
        else:
            cause = f"is by quarter or month ({listed(column.labels, 2)}), not by year"
            draft.leave_labels_open(column, is_part, cause, "Download the table by calendar year")


def _check_is_not_cohorts(draft: Draft, column: Column) -> None:
    lines = [line for line in draft.title if not words.AGE_REACHED.occur_in(line)]
    lines = list(filter(words.COHORT_TABLE.occur_in, lines))
    has_cohorts = any(other.is_named(words.COHORT) for other in draft.columns)
    is_called_year = column.is_named(words.YEAR) or words.YEAR.occur_among(column.labels)
    is_vouched = has_cohorts or (is_called_year and all(map(words.PERIOD.occur_in, lines)))
    if lines and not (column.given or is_vouched):
        remedy = f"Download it by calendar year, or give --column '{column.key}=year' if it is"
        draft.doubt("is by the women's year of birth, to judge by its title", remedy)


def _year_of_the_table(draft: Draft) -> None:
    if draft.options.year:
        draft.set("year", None, "")
        return

    def dated(line: str) -> list[tuple[int, int]]:
        return years.years_in(years.without_base(line))

    lines = [line for line in draft.title if dates_the_data(line) and dated(line)]
    named = {pair for line in lines for pair in dated(line)}
    first, last = named.pop() if len(named) == 1 else (0, 1)
    if first != last:
        draft.leave_open("year", *UNSAID["year"])
    elif column := draft.title_column(lines[0]):
        column.role = "year"
        column.say("year", [first])
    else:
        draft.decide("year", str(first), draft.expect(lines[0]))


def _note_on(label: str, draft: Draft) -> str:
    """The note that begins with the mark on a year."""
    mark = years.without_dates(label)
    notes = (note for note in draft.notes if re.match(rf"{re.escape(mark)}(?!\*)", note))
    return next(notes, "") if mark else ""


def _flags(draft: Draft, column: Column, at: int) -> str | None:
    """As in "2023 (p)", or "2023*" over "* provisional"."""
    mark = years.without_dates(column.labels[at])
    own = " ".join(column.own.declared_by_label.get(column.written[at], Declared()).notes)
    flags = set(flags_named(own)) - set(flags_in(own, draft.table))  # the compiler finds the others
    if 0 < len(mark) <= 30:
        note = _note_on(column.labels[at], draft)
        flags |= {
            *flags_in(mark, draft.table),
            *flags_named(mark, is_mark=True),
            *flags_named(note, is_mark=True),
        }
    return "+".join(sorted(flags - {"drop"})) or None


def month_in(label: str, is_named: bool) -> int | None:
    if dated := year_and_month(label):
        return dated[1]
    if match := re.fullmatch(r"(?i)m(\d\d)|(\d\d?)" if is_named else r"(?i)m(\d\d)", label):
        number = int(match[match.lastindex or 0])
        return number if 1 <= number <= 12 else None
    months = months_named(label)
    return months[0] if len(months) == 1 else None


def find_month(draft: Draft) -> Column | None:
    def score(column: Column) -> float:
        is_named = column.is_named(words.MONTH)
        months = {month_in(label, is_named) for label in column.labels[:MOST_LABELS]} - {None}
        # The first days of quarters are no months.
        is_enough = len(months) > 4 or (is_named and bool(months)) or {1, 2} <= months
        return is_enough * (len(months) + is_named - 0.5 * column.is_named(words.CODE))

    return best(draft, "month", score)


def propose_months(draft: Draft, column: Column) -> None:
    is_named = column.is_named(words.MONTH) or bool(column.given)

    def month(label: str) -> int | str | None:
        if words.PART_OF_YEAR.occur_in(label):
            return None
        return month_in(label, is_named) or ("total" if words.TOTAL.make_up(label) else None)

    column.role = "month"
    column.say("month", map(month, column.labels))
    draft.drop(column, [not said for said in column.said("month")], "no month")
    for other in draft.free:
        if other.share(_basis) >= 0.5:
            other.say("basis", map(_basis, other.labels))
    line = next(filter(_basis, draft.title), "")
    draft.set("basis", _basis(line), draft.expect(line))


def _basis(text: str) -> str | None:
    is_registration = words.REGISTRATION.occur_in(text)
    if words.OCCURRENCE.occur_in(text) == is_registration:
        return None
    return "registration" if is_registration else "occurrence"
