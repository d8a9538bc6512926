"""Which rows are which woman's, and which women are left out."""

from tempo_sql.errors import RecordError
from tempo_sql.readers.survey.account import WOMEN
from tempo_sql.readers.survey.date_columns import NO_DATE, Conventions, Dates, Mark
from tempo_sql.readers.survey.records import Records, any_of, first_of, is_blank_mark
from tempo_sql.readers.survey.roles import OF_BIRTHS, Filter, Roles


class Women:
    """Gives each row a `woman`: the line of her first row, or NULL if she is left out.

    Without an identifier, each row is one.
    """

    def __init__(self, table: Records, roles: Roles) -> None:
        self.roles, self.conventions, options = roles, Conventions(roles), roles.options
        self.is_long = not options.births and len(roles.columns(table.header, "child_birth")) == 1
        self._key = roles.key(
            table, is_needed=bool(self.is_long or options.births or options.spells)
        )
        self._round = roles.take(table, "round")
        born = table.code(roles.need(table, "born"))
        if self._round and self.is_long and not table.varies_within(born, table.key(self._key)):
            self._round = []  # the identifiers do not start afresh
        self._identity = table.key([*self._key, *self._round]) if self._key else "line"
        self.filters = [rule for rule in roles.filters() if self._is_about_women(table, rule)]
        is_kept = self._kept(table)
        kept = table.where(is_kept)
        ((rows, self.count),) = kept.select(f"count(*), count(distinct {self._identity})")
        if not rows:
            cause = "has no woman left who has a date of birth and is kept by --filter"
            raise RecordError(table.file, cause, "Check the file, and --filter")
        for name in self._key:
            kept.refuse(kept.is_blank(name), f"{name} is empty", "Identify the woman in every row")
        self.are_repeated = self.count < rows
        self.all_rows = table.over(
            f"select *, if({is_kept}, line, null) as woman from {table.source}"
        )
        if self.are_repeated:
            firsts = f"select line, min(line) over (partition by {self._identity}) as woman"
            self.all_rows = _with_owners(table, f"{firsts} from {kept.source}")
        self.rows = self.all_rows.where("woman is not null")
        self.first_rows = self.all_rows.where("woman = line")
        roles.account.read(WOMEN, self.count)

    def own(self, name: str, value: str) -> str:
        """Returns a value from the column `name`, once it is known to agree over her rows."""
        if self.are_repeated and self.rows.varies_within(value, "woman"):
            self.rows.refuse(
                f"{value} is distinct from first({value}) over (partition by woman order by line)",
                f"{name} differs from an earlier row of the same woman",
                "Give each woman her own identifier, with --column NAME=woman for each of its parts "
                "and NAME=round for a survey's round; put what changes over time in --spells",
            )
        return value

    def group(self, name: str | None) -> str | None:
        """A number for her cluster, stratum or round."""
        if not name:
            return None
        remedy = f"Fill it in, or give --column {name}=ignore"
        self.rows.refuse(self.rows.is_blank(name), f"{name} is empty", remedy)
        return self.own(name, self.rows.code(name))

    def link(self, other: Records) -> Records:
        """Returns the rows of another table, each with its `woman`."""
        own, theirs = self._shared_key(other)
        name, table = " + ".join(theirs), self.all_rows
        keys = table.stored(
            f"""select {table.key(own)} as key, min(woman) as woman, max(woman) as last_woman,
                count(woman) < count(*) as is_left_out
            from {table.source} group by key"""
        )
        ((is_in_two_rounds, is_shared),) = table.over(f"from {keys}").select(
            "bool_or(woman < last_woman), bool_or(is_left_out and woman is not null)"
        )
        if is_in_two_rounds:
            cause = f"{name} does not tell the women of one round from those of another"
            raise RecordError(other.file, cause, f"Give this file the column {self._round[0]} too")
        rows = other.over(f"from {other.source} left join {keys} on key = {other.key(theirs)}")
        rows.refuse("key is null", f"{name} is not in {table.file}", "Add her, or drop the row")
        rows = rows.where(self._filtered_too(other, name)) if is_shared else rows
        return _with_owners(other, f"select line, woman from {rows.source}")

    def _shared_key(self, other: Records) -> tuple[list[str], list[str]]:
        own, theirs = self._key, self.roles.key(other, is_needed=True, like=self._key)
        if len(own) != len(theirs):
            cause = f"a woman is known by {' + '.join(theirs)}, but by {' + '.join(own)} in {self.rows.file}"
            raise RecordError(other.file, cause, "Name each part in both with --column NAME=woman")
        rounds = self.roles.take(other, "round") if self._round else []
        return ([*own, *self._round], [*theirs, *rounds]) if rounds else (own, theirs)

    def _filtered_too(self, other: Records, name: str) -> str:
        """Where identifiers start afresh in each group, they alone do not tell whose a row is."""
        if not (self.filters and all(rule.columns(other) for rule in self.filters)):
            cause = f"{name} does not tell the women that --filter keeps from the others"
            raise RecordError(other.file, cause, "Give this file the columns of --filter too")
        return " and ".join(rule.kept(other) for rule in self.filters)

    def _is_about_women(self, table: Records, rule: Filter) -> bool:
        """In a table of one row a birth, a filter on the births must not take their mothers away."""
        columns = rule.columns(table)
        if len(columns) != 1 or rule.name.startswith(OF_BIRTHS):
            return False
        if not self.is_long:
            return True
        return table.looks.get(columns[0]) != "outcome" and (
            not table.varies_within(table.code(columns[0]), self._identity)
            or table.varies_within(table.code(self.roles.need(table, "born")), self._identity)
        )

    def _kept(self, table: Records) -> str:
        """Enters in the account the women who are left out, and returns the others' condition."""
        roles, dates = self.roles, Dates(table, (), self.conventions)
        reasons = {str(rule): f"not {rule.kept(table)}" for rule in self.filters}
        born = roles.need(table, "born")
        needed = [born, *roles.columns(table.header, "interview")[: not roles.options.interview]]
        if (is_undated := any_of([dates.marked(name, *NO_DATE) for name in needed])) != "false":
            if weight := roles.find(table, "weight"):
                # MICS keeps a row for each woman who was not interviewed.
                has_none = table.has(weight, lambda text: is_blank_mark(text.strip("0.,")))
                reasons["not interviewed, having neither weight nor dates"] = (
                    f"{is_undated} and {has_none}"
                )
            reasons[f"no date in {born}"] = dates.marked(born, Mark.WAIVED, Mark.WAIVED_UNKNOWN)
        if not reasons:
            return "true"
        reason = first_of([*reasons.values()])
        counts = f"{reason} as reason, count(distinct {self._identity})"
        for number, count in table.select(counts, "where reason is not null group by 1 order by 1"):
            roles.account.read(WOMEN, count)
            roles.account.leave_out(WOMEN, count, [*reasons][number])
        return f"({reason} is null)"


def _with_owners(table: Records, owners: str) -> Records:
    return table.over(f"from {table.source} left join {table.stored(owners)} using (line)")
