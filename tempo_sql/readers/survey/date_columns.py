"""A table's columns of dates, and the marks and codes that stand where there is none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from tempo_sql.readers.survey import dates
from tempo_sql.readers.survey.dates import DAY_AND_MONTH, FORMS, YEAR
from tempo_sql.readers.survey.records import Records, is_blank_mark, without_point
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.regexes import regex

MIDYEAR = 6

_NO_EVENT = regex(
    r"(?i)\bno (\w+ )?(birth|child|pregnanc|event)|not? appl|inapplicable|not apply|\bniu\b|"
    r"not in universe|\bnever\b|\bnone\b|childless|ongoing|skip"
)
_UNKNOWN = regex(
    r"(?i)n.t know|\bd\.?k\b|\bnsp\b|refus|inconsistent|no (answer|response)|"
    r"not ascertained|no sabe|ne sait"
)
_ABSENT = regex(r"(?i)missing|manquant|unavailable|not available")
_DIGITS = regex(r"\d+|\d{4}-\d\d-\d\d")
_REMEDY = f"{FORMS}. If it is a code for no date, give it as --missing"


class Mark(IntEnum):
    DATE = 0
    BLANK = 1  # or a code that the file declares missing, and does not explain
    NO_EVENT = 2  # labelled so
    UNKNOWN = 3  # labelled as a date that nobody knows
    WAIVED = 4  # one of --missing
    WAIVED_UNKNOWN = 5


NO_DATE = [mark for mark in Mark if mark]


class Dated(NamedTuple):
    """SQL for a column of dates."""

    month: str  # NULL where there is no date
    mark: str
    lacks_month: str = "false"  # so that it is put in the middle of its year


@dataclass
class Conventions:
    """How a survey's files write their dates, and which of the options for that they needed."""

    roles: Roles
    is_foreign: bool = False
    has_codes_like_years: bool = False
    needs_order: bool = False
    codes_met: set[str] = field(default_factory=set)


def _says_unknown(label: str) -> bool:
    """A bare "missing" is said of empty slots too."""
    if _UNKNOWN.search(label):
        return True
    return words.UNKNOWN.occur_in(label) and not _ABSENT.search(label)


class Dates:
    """The columns of some roles, which all have day and month in one order."""

    def __init__(self, table: Records, date_roles: Sequence[str], conventions: Conventions) -> None:
        self._table, self._conventions, roles = table, conventions, conventions.roles
        self._months: dict[str, str] = {}
        self._unknown_codes: set[str] = set()
        for role in date_roles:
            self._months |= (months := roles.months_beside(table.header, role))
            roles.account.assign(table, months.values(), f"{role}_month")
        self._names = [name for role in date_roles for name in roles.columns(table.header, role)]

    @cached_property
    def _order(self) -> str | None:
        texts = (text for name in self._names for text in self._table.texts(name))
        return self._conventions.roles.options.date_order or dates.evident_order(texts)

    def marked(self, name: str, *marks: Mark) -> str:
        """Whether a row has one of these. Whatever is no mark counts as a date, readable or not."""
        return self._table.among(name, [mark in marks for mark in self._marks(name)])

    def take_rare_codes_as_unknown(self, slots: Sequence[str]) -> None:
        """In slots for births, the commonest mark means none. A rare code beside it hides one."""
        table, counts = self._table, Counter[str | None]()
        codes = {
            name: [
                text if mark else None
                for text, mark in zip(
                    table.texts(name, with_missing=True), self._marks(name), strict=True
                )
            ]
            for name in slots
        }
        if len({code for found in codes.values() for code in found} - {None}) < 2:
            return
        for name in slots:
            counts += table.tally(name, codes[name])
        dated = counts.pop(None, 0)
        self._unknown_codes = {
            code for code, n in counts.most_common()[1:] if code and n < dated / 2
        }

    def read(self, name: str) -> Dated:
        table, marks = self._table, self._marks(name)
        texts = ["" if mark else text for text, mark in zip(table.texts(name), marks, strict=True)]
        mark = table.mapped(name, [*map(int, marks)], "tinyint")
        if name in self._months:
            month, lacks_month = self._from_two_columns(name, texts)
            return Dated(month, mark, lacks_month)
        return Dated(self._from_one_column(name, texts), mark)

    def required(self, name: str, remedy: str = "Fill it in, or drop the row") -> str:
        month = self.read(name).month
        self._table.refuse(self.marked(name, *NO_DATE), f"{name} has no date", remedy)
        return month

    def _marks(self, name: str) -> list[Mark]:
        table = self._table
        labels, declared = table.labels.get(name, {}), table.declared_missing.get(name, ())
        special = {*labels, *declared, *self._conventions.roles.options.missing}
        return [
            Mark.DATE
            if _DIGITS.fullmatch(text) and text not in special
            else self._mark(text, labels.get(text, text), is_declared=text in declared)
            for text in table.texts(name, with_missing=True)
        ]

    def _mark(self, text: str, label: str, *, is_declared: bool) -> Mark:
        is_unknown = _says_unknown(label) or text in self._unknown_codes
        forms = {text, label, without_point(text), *[""] * is_blank_mark(text)}
        waived = forms.intersection(self._conventions.roles.options.missing)
        self._conventions.codes_met |= waived
        if _NO_EVENT.search(label) and text != "None":  # which is how Python writes a blank
            return Mark.NO_EVENT
        if waived:
            return Mark.WAIVED_UNKNOWN if is_unknown else Mark.WAIVED
        if is_unknown:
            return Mark.UNKNOWN
        return (
            Mark.BLANK if is_declared or is_blank_mark(text) or _ABSENT.search(label) else Mark.DATE
        )

    def _from_one_column(self, name: str, texts: Sequence[str]) -> str:
        table, conventions, order = self._table, self._conventions, None
        if any(needs_order := [*map(DAY_AND_MONTH.match, texts)]):
            conventions.needs_order, order = True, self._order
            if not order:
                cause = f"{name} may have the day or the month first"
                remedy = "Give --date-order dmy or --date-order mdy"
                table.refuse(table.among(name, needs_order), cause, remedy)
        if not conventions.has_codes_like_years and any(years := [*map(YEAR.fullmatch, texts)]):
            role = conventions.roles.account.roles_of(table.file, name)[0]
            remedy = f"{FORMS}, or name a column of months with --column NAME={role}_month"
            table.refuse(table.among(name, years), f"{name} is a year, not a month", remedy)
        months = [dates.month_of(text, order, is_foreign=conventions.is_foreign) for text in texts]
        return self._readable(name, texts, months, "date")

    def _from_two_columns(self, name: str, years: Sequence[str]) -> tuple[str, str]:
        table, is_foreign, other = self._table, self._conventions.is_foreign, self._months[name]
        januaries = [
            dates.code_of(text[:4], "1", is_foreign=is_foreign)
            if dates.is_code_between(text, 1300, 2200)
            else None
            for text in years
        ]
        january, is_unknown = (
            self._readable(name, years, januaries, "year"),
            self.marked(other, *NO_DATE),
        )
        month = table.mapped(other, [*map(dates.number_of_month, table.texts(other))])
        dated = table.where(table.among(name, years))
        dated.refuse(
            f"not {is_unknown} and coalesce({month}, 0) not between 1 and {12 + is_foreign}",
            f"{other} is not a month",
            "Correct it. If it is a code for an unknown month, give it as --missing",
        )
        if count := dated.count(is_unknown):
            self._conventions.roles.account.notes.append(
                f"Warning: {count:,} dates in {name} have no month in {other}, and are put in the "
                "middle of their year."
            )
        return f"({january} + if({is_unknown}, {MIDYEAR}, least({month}, 12)) - 1)", is_unknown

    def _readable(
        self, name: str, texts: Sequence[str], months: Sequence[int | None], what: str
    ) -> str:
        is_unreadable = [text and month is None for text, month in zip(texts, months, strict=True)]
        self._table.refuse(
            self._table.among(name, is_unreadable), f"{name} is not a {what}", _REMEDY
        )
        return self._table.mapped(name, months)
