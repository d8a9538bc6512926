"""Birth histories: one row a woman, one row a birth, or a table of each; and spells of their levels."""

from collections.abc import Sequence
from dataclasses import dataclass

from tempo_sql.database.connection import Connection
from tempo_sql.errors import RecordError
from tempo_sql.readers.survey import column_detection
from tempo_sql.readers.survey.account import SPELLS, Account
from tempo_sql.readers.survey.births import Births
from tempo_sql.readers.survey.date_columns import Dates
from tempo_sql.readers.survey.design import Design, pooling_warnings, read_design
from tempo_sql.readers.survey.factors import UNKNOWN, Factor, next_factor, spellings
from tempo_sql.readers.survey.observation_windows import read_windows
from tempo_sql.readers.survey.programmes import PARITY
from tempo_sql.readers.survey.records import Fault, Records
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.survey.unused_options import (
    refuse_unused_date_options,
    refuse_unused_options,
    unused,
)
from tempo_sql.readers.survey.women import Women


@dataclass(frozen=True)
class Histories:
    """Three tables on `connection`, in which months are century-month codes.

    women: woman, born, entry, exit, interview, code (of her levels), and the columns of her design.
    births: woman, month. changes: woman, month, code_change.
    """

    connection: Connection
    file: str
    count: int  # of women
    factors: list[Factor]
    design: Design
    account: Account


def read_histories(
    table: Records, roles: Roles, births_table: Records | None, spells: Records | None
) -> Histories:
    tables = [part for part in (table, births_table, spells) if part]
    roles.open(tables)
    women, notes, connection = Women(table, roles), roles.account.notes, table.connection
    column_detection.check_sex(women)
    read_windows(women)
    design = read_design(women)
    column_detection.check_design(women, design)
    notes += pooling_warnings(women, design)
    births = Births(women, births_table)
    column_detection.check_births(roles, births)
    notes += births.warnings()
    spells = spells and _kept_spells(women, spells, births.rows)
    factors, code = _factors(women, spells)
    connection.execute(
        f"""create table women as
        select woman, born, entry, exit, interview, {code} as code, weight, cluster, stratum, round, all_women
        from {women.first_rows.source} join windows using (woman) join design using (woman);
        create table changes (woman integer, month integer, code_change bigint)"""
    )
    if spells:
        _add_changes(women, spells, factors)

    refuse_unused_options(tables, roles)
    refuse_unused_date_options(table.file, women.conventions)
    if roles.options.max_parity and all(f.name.casefold() != PARITY for f in factors):
        raise unused(table.file, "--max-parity", "parity is not among --factors")
    return Histories(connection, table.file, women.count, factors, design, roles.account)


def _factors(women: Women, spells: Records | None) -> tuple[list[Factor], str]:
    """Returns the factors, and the code of the levels in a woman's own row."""
    table, roles, notes = women.rows, women.roles, women.roles.account.notes
    factors: list[Factor] = []
    parts = ["cast(0 as bigint)"]
    for name in roles.factors([*table.header, *(spells.header if spells else ())]):
        if name.casefold() == PARITY:
            top = roles.options.max_parity or 5
            factors.append(
                next_factor(table.file, factors, name, [*map(str, range(top)), f"{top}+"])
            )
            continue
        varying = spells and roles.find(spells, name)
        column = roles.find(table, name) if varying else roles.need(table, name)
        if [column] == roles.columns(table.header, "woman"):
            cause = f"{column} identifies the women, and individual records are never stored"
            raise RecordError(table.file, cause, "Leave it out of --factors")
        levels = (
            [text or UNKNOWN for text in spellings(table, column, notes)] if column else [UNKNOWN]
        )
        if spells and varying:
            levels += filter(None, spellings(spells, varying, notes))
        factors.append(factor := next_factor(table.file, factors, name, levels))
        parts.append(
            women.own(column, factor.code(table, column))
            if column
            else str(factor.code_of(UNKNOWN))
        )
    return factors, " + ".join(parts)


def _kept_spells(women: Women, spells: Records, births: Records) -> Records:
    roles, account, spells = women.roles, women.roles.account, women.link(spells)
    account.read(SPELLS, spells.count())
    spells = account.keep(SPELLS, spells, "woman is not null", "of women who are left out")
    for rule in roles.filters():
        if not (rule.columns(women.rows) or rule.columns(births)):
            spells = account.keep(SPELLS, spells, rule.kept(spells), str(rule))
    return spells


def _add_changes(women: Women, spells: Records, factors: Sequence[Factor]) -> None:
    roles, account = women.roles, women.roles.account
    columns = {
        column: factor
        for factor in factors
        if factor.name.casefold() != PARITY and (column := roles.find(spells, factor.name))
    }
    if not columns:
        remedy = "Name one of its columns there"
        raise RecordError(spells.file, "has a column for none of --factors", remedy)
    for column, factor in columns.items():
        _add_changes_of(women, spells.where(f"not {spells.is_blank(column)}"), column, factor)
    if not roles.find(spells, "end"):
        account.notes.append(
            "Warning: the spells have no column for 'end', so each lasts until the woman's next. "
            "If they have one, name it with --column NAME=end."
        )
    blank = spells.count(" and ".join(map(spells.is_blank, columns)))
    account.leave_out(SPELLS, blank, "no level")
    account.use(SPELLS, spells.count() - blank)
    if blank:
        account.notes.append(
            f"Warning: {blank:,} spells have no {' or '.join(columns)}. They are passed over, and do "
            "not end the spell before them."
        )


def _add_changes_of(women: Women, spells: Records, column: str, factor: Factor) -> None:
    """Enters how and when each spell changes its woman's code, from her own level and back.

    A spell takes in its first and last month, and with no end it lasts until the next. A month in
    which one ends and the next begins belongs to the next.
    """
    start, end = women.roles.need(spells, "start"), women.roles.find(spells, "end")
    dates = Dates(spells, ("start", "end"), women.conventions)
    ordered = spells.stored(
        f"""select *, lead(starts) over (partition by woman order by starts, ends, line) as next_starts
        from (
            select
                line, woman, women.born, {dates.required(start)} + shift as starts,
                {dates.read(end).month if end else "null"} + shift as ends,
                {factor.code(spells, column)} - {factor.level("code")} * {factor.stride} as change
            from {spells.source} join women using (woman) join windows using (woman)
        )"""
    )
    spells.over(f"from {ordered}").refuse_any(
        [
            Fault("ends < starts", "the spell ends before it starts", "Correct the dates"),
            Fault(
                "coalesce(next_starts < ends, next_starts = starts)",
                f"the spell overlaps the woman's next spell of {column}",
                "Give her one level at a time",
            ),
        ]
    )
    spells.connection.execute(
        f"""insert into changes
        select woman, greatest(starts, born), change from {ordered}
        union all
        select woman, greatest(least(ends + 1, next_starts), born), -change from {ordered}
        where coalesce(ends, next_starts) is not null;
        drop table {ordered}"""
    )
