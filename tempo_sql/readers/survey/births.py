"""The women's births, from one column for each or one row, and what in them would bias the rates."""

import re
import shlex
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeVar

from tempo_sql.errors import RecordError
from tempo_sql.readers.survey.account import BIRTHS, listed
from tempo_sql.readers.survey.date_columns import MIDYEAR, Dates, Mark
from tempo_sql.readers.survey.programmes import (
    holds_live_births_only,
    is_of_women_only,
    programme_of,
)
from tempo_sql.readers.survey.records import Records, any_of, first_of, is_blank_mark, without_point
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.survey.women import Women
from tempo_sql.regexes import regex

Item = TypeVar("Item")

_CODE = regex(r"-?\d{0,4}|\.?[^\W\d]{0,15}")  # more words may be about her
_YOUNGEST_MOTHER = 8
_UNKNOWN_BABIES = -1
_BABIES = {str(n): n for n in range(7)} | dict.fromkeys(
    ["7", "8", "9", "97", "98", "99"], _UNKNOWN_BABIES
)
_MOST_TWINS = 0.2  # of all babies; no population has half that
_MANY = 100  # women or births, among which chance explains neither


class Births:
    """Makes the table `births`, with a woman and a Gregorian month for each baby.

    On the way, `events` has all that a slot or row says happened, and `deliveries` the dated live births.
    """

    def __init__(self, women: Women, second: Records | None) -> None:
        self._women, self._roles, self._account = women, women.roles, women.roles.account
        roles, table = women.roles, second or women.all_rows
        role, self.columns = "child_birth", roles.child_births(table)
        if not self.columns and second:
            role = "born"
            self.columns = [n for n in roles.columns(table.header, role) if not is_of_women_only(n)]
            self._account.assign(table, self.columns, "child_birth")
        if not self.columns:
            raise roles.missing(table, "child_birth")
        if women.are_repeated and not women.is_long:
            remedy = "Drop it, or name each part of her identifier with --column NAME=woman"
            women.rows.refuse("woman <> line", "this woman already has a row", remedy)
        table = women.link(second) if second else table
        self.rows = table.where("woman is not null")
        self._dates = Dates(self.rows, [role], women.conventions)
        dated = " + ".join(
            f"count_if({self._dates.marked(name, Mark.DATE)})" for name in self.columns
        )
        self._leave_out(table.where("woman is null").one(dated) or 0, "to women who are left out")

        filters = self._filters()
        self.is_filtered = bool(filters)
        counts = [name for name in roles.columns(table.header, "births") if roles.stated(name)]
        counts = counts or roles.by_programme(table, "babies")
        self._account.assign(table, counts, "births")
        self._counts = counts and self._one_for_each(counts, "the role births")
        self.has_counts = bool(counts)
        self._make_events(filters)
        self._make_deliveries(list(filters))
        self._make_births()

    def _filters(self) -> dict[str, Sequence[str]]:
        """Returns for each reason to leave a birth out the condition for keeping that of each column."""
        rows, roles = self.rows, self._roles
        filters: dict[str, Sequence[str]] = {
            str(rule): self._one_for_each(rule.kept_in_each(rows), f"--filter {rule.name}")
            for rule in roles.filters()
            if rule not in self._women.filters and rule.columns(rows)
        }
        for usual, code in programme_of(rows.header).live_birth.items():
            for name in roles.free(rows.header, usual):
                is_live = rows.has(name, lambda text, code=code: without_point(text) == code)  # type: ignore[misc]
                if is_live != "false" and not self._account.roles_of(rows.file, name):
                    self._account.assign(rows, [name], "outcome")
                    filters[f"no live birth, by {name}"] = [is_live] * len(self.columns)
        return filters

    def _make_events(self, filters: dict[str, Sequence[str]]) -> None:
        """Where there is no date, the mark or the row's place tells whether there was a birth."""
        rows, is_wide, slots = self.rows, len(self.columns) > 1, []
        if is_wide:
            self._dates.take_rare_codes_as_unknown(self.columns)
        for slot, name in enumerate(self.columns):
            month, mark, lacks_month = self._dates.read(name)
            slots.append(
                f"""select line, woman, {slot} as slot, {month} as month, {mark} as mark,
                    {lacks_month} as lacks_month, {self._babies(slot)} as babies,
                    {first_of([f"not {kept[slot]}" for kept in filters.values()])} as dropped_by
                from {rows.source}
                where mark not in ({Mark.NO_EVENT}, {Mark.BLANK if is_wide else Mark.NO_EVENT})"""
            )
        is_event = f"mark in ({Mark.DATE}, {Mark.UNKNOWN}, {Mark.WAIVED_UNKNOWN})"
        if is_wide:  # a code before a later birth
            is_hidden = f"""slot < (
                select max(slot) from slots as same where same.line = slots.line and {is_event}
            )"""
        else:
            is_hidden = self._is_row_of_a_birth()
        rows.connection.execute(
            f"""create table events as
            with slots as materialized ({" union all ".join(slots)})
            from slots where {is_event} union all from slots where not {is_event} and {is_hidden}"""
        )

    def _is_row_of_a_birth(self) -> str:
        """If all have rows, a lone one may stand for no child. If all have as many, they are slots."""
        sizes = f"select woman, count(*) as size from {self.rows.source} group by woman"
        ((women, least, most),) = self.rows.over(sizes).select("count(*), min(size), max(size)")
        if women < self._women.count:
            return "true"
        return f"woman in (select woman from ({sizes}) where size > 1)" if least < most else "false"

    def _babies(self, slot: int) -> str:
        """NULL for what is no number of babies. Once births are known to be live, a blank is unknown."""
        if not self._counts:
            return "1"
        blank = _UNKNOWN_BABIES if self.is_filtered else None
        texts = self.rows.texts(self._counts[slot])
        babies = [
            blank if is_blank_mark(text) else _BABIES.get(without_point(text)) for text in texts
        ]
        return self.rows.mapped(self._counts[slot], babies)

    def _make_deliveries(self, reasons: Sequence[str]) -> None:
        rows, notes, events = self.rows, self._account.notes, self.rows.over("from events")
        dropped = events.select(
            "dropped_by, count(*)", "where dropped_by >= 0 group by 1 order by 1"
        )
        for reason, count in dropped:
            self._leave_out(count, reasons[reason])
        undated = events.where("dropped_by is null and month is null")
        for slot, line in undated.select(
            "slot, line", f"where mark < {Mark.WAIVED} order by -slot, line limit 1"
        ):
            name, code = self.columns[slot], rows.text_on(line, self.columns[slot])
            shown = shlex.quote(code) if _CODE.fullmatch(code) else "CODE"
            remedy = f"Fill it in, or leave such births out with --missing {shown}"
            if outcomes := [n for n, look in rows.looks.items() if look == "outcome"]:
                remedy += f". If it is no live birth, give --filter {outcomes[0]}=VALUE instead"
            cause = f"the birth in {name} has no date, so the rates would be too low"
            undated.refuse(f"slot = {slot} and mark < {Mark.WAIVED}", cause, remedy)
        if count := undated.count():
            self._leave_out(count, "no date")
            notes.append(
                f"Warning: {count:,} births have no date and are left out, so the rates and "
                "parities are too low."
            )
        # In the year of the interview, only the months up to it are possible.
        rows.connection.execute(
            f"""create view deliveries as
            select
                line, woman, slot, babies, born, interview, events.month + shift - {MIDYEAR - 1} as january,
                if(
                    lacks_month and interview - january between 0 and 10,
                    (january + interview) // 2, events.month + shift
                ) as birth
            from events join windows using (woman)
            where dropped_by is null and events.month is not null"""
        )
        for condition, cause, hint in (
            (
                "birth < born",
                "before the mother's own",
                ". If it is a code for no date, give it as --missing",
            ),
            ("birth > interview", "after the interview", ", or see with --dry-run which is which"),
            (
                f"birth < born + {12 * _YOUNGEST_MOTHER}",
                f"before the mother was {_YOUNGEST_MOTHER}",
                ". A plain number is read as a century-month code, not as a year",
            ),
        ):
            self._refuse(
                condition, self.columns, f"the birth in NAME is {cause}", f"Correct the date{hint}"
            )

    def _make_births(self) -> None:
        deliveries = self.rows.over("from deliveries")
        if counts := self._counts:
            cause = "NAME has a value which is no number of babies in one delivery"
            self._refuse("babies is null", counts, cause, "Correct it")
            self._check_twins_rows(counts[0])
            for slot, count in deliveries.select(
                "slot, count(*)", "where babies = 0 group by 1 order by -slot"
            ):
                self._leave_out(count, f"deliveries with 0 in {counts[slot]}")
            if count := deliveries.count(f"babies = {_UNKNOWN_BABIES}"):
                self._account.notes.append(
                    f"Warning: for {count:,} deliveries {counts[0]} does not say how many babies were "
                    "born, and each counts as one."
                )
        self.rows.connection.execute(
            """create table births as
            select woman, birth as month
            from (select woman, birth, unnest(range(abs(babies))) from deliveries)"""
        )
        self._account.read(BIRTHS, self.rows.over("from births").count())

    def _check_twins_rows(self, name: str) -> None:
        """Where twins have a row each, their count would double them. A few such rows are slips."""
        has_twin = "count(*) over (partition by woman, birth) > 1 as has_twin"
        several = self.rows.over(f"select *, {has_twin} from deliveries").where("babies > 1")
        if (count := several.count("has_twin")) > several.count() / 2:
            remedy = f"Give one row a delivery, or --column {name}=ignore"
            several.refuse("has_twin", f"{name} counts babies who also have a row each", remedy)
        if count:
            self._account.notes.append(
                f"Warning: {count:,} deliveries of several babies share their month with another of "
                "the same woman. If they are one, its babies count twice."
            )

    def _refuse(self, condition: str, names: Sequence[str], cause: str, remedy: str) -> None:
        """NAME stands for the column, among `names`, of the last slot that has this fault."""
        faulty = self.rows.over(
            f"from (select *, {condition} as is_wrong from deliveries) where is_wrong"
        )
        if (slot := faulty.one("max(slot)")) is not None:
            faulty.refuse(
                f"slot = {slot}", *(text.replace("NAME", names[slot]) for text in (cause, remedy))
            )

    def _leave_out(self, count: int, reason: str) -> None:
        self._account.read(BIRTHS, count)
        self._account.leave_out(BIRTHS, count, reason)

    def _one_for_each(self, items: Sequence[Item], what: str) -> Sequence[Item]:
        if len(items) != len(self.columns):
            cause = f"{what} names {len(items)} columns, but {len(self.columns)} hold births"
            remedy = "Name one for each, in the same order; * stands for any letters"
            raise RecordError(self.rows.file, cause, remedy)
        return items

    def warnings(self) -> list[str]:
        checks = (
            self._gaps,
            self._no_childless,
            self._skipped_slot,
            self._other_count,
            self._twins,
        )
        return [f"Warning: {warning}" for check in checks if (warning := check())]

    def _gaps(self) -> str | None:
        blanks = [self._dates.marked(name, Mark.BLANK) for name in self.columns[:-1]]
        has_gap = any_of([f"{blank} and last_slot > {slot}" for slot, blank in enumerate(blanks)])
        lasts = "select line, max(slot) as last_slot from events group by line"
        rows = self.rows.over(f"from {self.rows.source} join ({lasts}) using (line)")
        # Where most have gaps, the columns are not filled from the first on.
        if not (gaps := rows.count(has_gap)) or gaps >= rows.count() / 2:
            return None
        return (
            f"{gaps:,} women have an empty column of births before a filled one. If those are births "
            "with no date, the rates are too low."
        )

    def _no_childless(self) -> str | None:
        women = self._women
        mothers = self.rows.over("from events" if women.is_long else "from deliveries")
        if mothers.one("count(distinct woman)") < women.count or not (
            women.is_long or women.count > _MANY
        ):
            return None
        cause = (
            "every woman has a birth, so the childless seem to be missing and the rates too high"
        )
        remedy = "Give the file of all women" + ", with this one as --births" * women.is_long
        born = self._roles.need(women.rows, "born")
        if women.is_long and (is_of_women_only(born) or holds_live_births_only(self.columns[0])):
            raise RecordError(women.rows.file, f"this is a survey's births file: {cause}", remedy)
        return f"{cause}. {remedy}."

    def _skipped_slot(self) -> str | None:
        found = [re.findall(r"\d{1,3}", name) for name in self.columns]
        if len(found) < 2 or not all(found):
            return None
        numbers = sorted(int(each[-1]) for each in found)
        # Some surveys count in tens, as B012, B022.
        if numbers[-1] <= len(numbers) or {later - one for one, later in pairwise(numbers)} == {10}:
            return None
        return (
            f"the columns of births, {listed(self.columns)}, skip a number. If one has another "
            "name, name them all with --column NAME=child_birth."
        )

    def _other_count(self) -> str | None:
        """Against her stated number of children, or the sum of the columns that each say she has one."""
        women, table = self._women, self._women.rows
        if not (stated := _stated_children(table, self._roles)):
            return None
        name, children = stated
        dated = "select woman, count(*) as dated from births group by woman"
        rows = table.over(f"from {women.first_rows.source} left join ({dated}) using (woman)")
        differing = rows.count(f"{women.own(name, children)} <> coalesce(dated, 0)")
        return (
            f"for {differing:,} women, {name} is not the number of dated births."
            if differing
            else None
        )

    def _twins(self) -> str | None:
        sample = "woman in (select woman from windows order by woman limit 10000)"
        months = f"select count(*) as babies from births where {sample} group by woman, month"
        ((babies, twins),) = self.rows.over(months).select(
            "sum(babies), sum(if(babies > 1, babies, 0))"
        )
        if (babies or 0) <= _MANY or twins <= _MOST_TWINS * babies:
            return None
        return (
            f"{twins / babies:.0%} of the births share their month with a sibling. If they are listed "
            "twice, the rates are too high."
        )


def _stated_children(table: Records, roles: Roles) -> tuple[str, str] | None:
    """Returns what to call the number of children that a woman says she has, and that number."""

    def counts(name: str) -> list[int | None]:
        return [
            int(t) if re.fullmatch(r"\d\d?", t) else None
            for t in map(without_point, table.texts(name))
        ]

    if name := roles.find(table, "children_ever_born"):
        return name, table.mapped(name, counts(name))
    flags = [
        n for n in roles.by_programme(table, "has_child") if max(c or 0 for c in counts(n)) == 1
    ]
    if not flags:
        return None
    roles.account.assign(table, flags, "children_ever_born")
    total = " + ".join(table.mapped(flag, [count or 0 for count in counts(flag)]) for flag in flags)
    return f"the sum of {flags[0]} to {flags[-1]}", f"({total})"
