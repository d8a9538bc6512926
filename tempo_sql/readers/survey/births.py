"""The women's births: one column for each, or one row."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pyarrow as pa

from tempo_sql.errors import InputError
from tempo_sql.readers.survey.account import BIRTHS
from tempo_sql.readers.survey.birth_dates import months_of_births, same_month_counts
from tempo_sql.readers.survey.date_columns import NONE, Dated, Dates, Mark
from tempo_sql.readers.survey.dates import Months
from tempo_sql.readers.survey.filters import filters_of
from tempo_sql.readers.survey.lives import Lives
from tempo_sql.readers.survey.names import BORN_OF_WOMEN, plain
from tempo_sql.readers.survey.table import Table
from tempo_sql.readers.survey.women import Women
from tempo_sql.solvers.arrays import Bools, Ints

Item = TypeVar("Item")

_CODE = re.compile(r"-?\d{0,4}|\.?[a-zA-Z]{0,3}")  # longer words may be about her
_MOST_BABIES = 6  # 7, 8 and 9 are surveys' codes for no answer


@dataclass(frozen=True)
class Births:
    table: Table  # the rows of the women who are kept
    columns: list[str]
    mothers: Ints  # by row
    has_birth: Bools  # by row
    has_event: Bools  # by row: a birth, or what --filter or --missing leaves out
    is_filtered: bool
    events: pa.Table  # woman, month: one row a baby


def read_births(women: Women, lives: Lives, second: Table | None) -> Births:
    roles, whole = women.roles, women.whole if second is None else second
    role, columns = "child_birth", roles.child_births(whole)
    if not columns and second is not None:
        role = "born"
        columns = [n for n in roles.columns(whole.header, role) if plain(n) not in BORN_OF_WOMEN]
        roles.account.assign(whole, columns, "child_birth")
    if not columns:
        raise roles.missing(whole, "child_birth")
    if women.are_repeated and not women.is_long:
        women.refuse_repeats()
    owners = women.of_whole_rows() if second is None else women.link(second)
    roles.account.read(BIRTHS, 0)
    if not (is_kept := owners >= 0).all():
        others = Dates(whole.keep(~is_kept), (), women.conventions)
        count = sum(int((others.marks(name) == Mark.DATE).sum()) for name in columns)
        _leave_out(women, count, "to women who are left out")
    table, mothers = (
        (women.table, women.of_rows) if second is None else (whole.keep(is_kept), owners[is_kept])
    )
    reader = _Reader(women, lives, table, mothers, role, columns)
    # From the last column back, since a gap before a later birth is a birth with no date.
    events = [reader.births_in(number) for number in reversed(range(len(columns)))]
    reader.finish()
    return Births(
        table,
        columns,
        mothers,
        reader.has_birth,
        reader.has_later,
        bool(reader.filters),
        pa.concat_tables(events[::-1]),
    )


def _leave_out(women: Women, count: int, reason: str) -> None:
    women.roles.account.read(BIRTHS, count)
    women.roles.account.leave_out(BIRTHS, count, reason)


class _Reader:
    def __init__(
        self, women: Women, lives: Lives, table: Table, mothers: Ints, role: str, columns: list[str]
    ) -> None:
        self._women, self._lives, self._table = women, lives, table
        self._mothers, self._columns = mothers, columns
        roles = women.roles
        self.filters = {
            str(rule): self._one_for_each(rule.kept_in_each(table, roles), f"--filter {rule.name}")
            for rule in filters_of(roles)
            if rule not in women.filters and rule.columns(table, roles)
        }
        counts = [name for name in roles.columns(table.header, "births") if roles.stated(name)]
        roles.account.assign(table, counts, "births")
        self._counts = counts and self._one_for_each(counts, "the role births")
        self._dates = Dates(table, [role], women.conventions)
        if len(columns) > 1:
            self._dates.take_rare_codes_as_unknown(columns)
        self.has_later = np.zeros(len(table), dtype=bool)
        self._has_gap = np.zeros(len(table), dtype=bool)
        self.has_birth = np.zeros(len(table), dtype=bool)
        self._undated = 0

    def births_in(self, number: int) -> pa.Table:
        name, dated = self._columns[number], self._dates.read(self._columns[number])
        is_undated = self._undated_births(dated)
        is_birth = (dated.months != NONE) | is_undated
        self._has_gap |= (dated.marks == Mark.BLANK) & self.has_later
        self.has_later |= is_birth
        for reason, kept in self.filters.items():
            _leave_out(self._women, int((is_birth & ~kept[number]).sum()), reason)
            is_birth &= kept[number]
        is_undated &= is_birth
        self._refuse_undated(name, is_undated & (dated.marks < Mark.WAIVED))
        self._undated += int(is_undated.sum())
        is_birth &= ~is_undated
        self.has_birth |= is_birth

        mothers = self._mothers[is_birth]
        months = months_of_births(self._table, name, dated, is_birth, mothers, self._lives)
        if self._counts:
            babies = self._babies(self._counts[number], is_birth, mothers, months)
            mothers, months = np.repeat(mothers, babies), np.repeat(months, babies)
        self._women.roles.account.read(BIRTHS, len(months))
        return pa.table({"woman": mothers.astype(np.int32), "month": months})

    def finish(self) -> None:
        notes = self._women.roles.account.notes
        _leave_out(self._women, self._undated, "no date")
        if self._undated:
            notes.append(
                f"Warning: {self._undated:,} births have no date and are left out, so the rates "
                "and parities are too low."
            )
        # Where most have gaps, the columns are not filled from the first on.
        if 0 < (gaps := int(self._has_gap.sum())) < self.has_later.sum() / 2:
            notes.append(
                f"Warning: {gaps:,} women have an empty column of births before a filled one. If "
                "those are births with no date, the rates are too low."
            )

    def _undated_births(self, dated: Dated) -> Bools:
        """Where there is no date, whether there was a birth all the same."""
        marks = dated.marks
        is_undated: Bools = (marks == Mark.UNKNOWN) | (marks == Mark.WAIVED_UNKNOWN)
        if len(self._columns) > 1:
            is_undated |= (marks == Mark.WAIVED) & self.has_later
            return is_undated
        # If all women have rows, a woman's only one may stand for her having no child. If all have
        # as many, they are slots.
        rows = np.bincount(self._mothers, minlength=self._women.count)
        if rows.min() < rows.max():
            is_spare = (rows[self._mothers] == 1) & rows.all()
            is_undated |= ((marks == Mark.BLANK) | (marks == Mark.WAIVED)) & ~is_spare
        return is_undated

    def _refuse_undated(self, name: str, rows: Bools) -> None:
        if rows.any():
            texts, codes = self._table.uncensored(name)
            code = texts[codes[rows.argmax()]]
            code = code if _CODE.fullmatch(code) else "CODE"
            cause = f"the birth in {name} has no date, so the rates would be too low"
            remedy = f"Fill it in, or leave such births out with --missing {shlex.quote(code)}"
            if outcomes := [n for n, look in self._table.looks.items() if look == "outcome"]:
                remedy += f". If it is no live birth, give --filter {outcomes[0]}=VALUE instead"
            self._table.refuse(rows, cause, remedy)

    def _babies(self, name: str, is_birth: Bools, mothers: Ints, months: Months) -> Ints:
        table = self._table.keep(is_birth)
        babies = table.numbers(name)
        cause = "which is no number of babies in one delivery"
        table.refuse((babies > _MOST_BABIES) | (babies % 1 > 0), cause, "Correct it", shown=name)
        table.refuse(
            (babies > 1) & (same_month_counts(mothers, months) > 1),
            f"{name} counts babies who also have a row each",
            f"Give one row a delivery, or --column {name}=ignore",
        )
        _leave_out(self._women, int((babies == 0).sum()), f"deliveries with 0 in {name}")
        return babies.astype(np.int64)

    def _one_for_each(self, items: Sequence[Item], what: str) -> Sequence[Item]:
        if len(items) != len(self._columns):
            cause = f"{what} names {len(items)} columns, but {len(self._columns)} hold births"
            remedy = "Name one for each, in the same order; * stands for any letters"
            raise InputError(self._table.file, cause, remedy)
        return items
