"""A table of births and exposure by year, age and factors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tempo_sql.errors import InputError
from tempo_sql.readers.survey.account import CELLS, Account
from tempo_sql.readers.survey.doubts import doubt_cells
from tempo_sql.readers.survey.factors import Factor, next_factor, one_spelling
from tempo_sql.readers.survey.filters import filters_of
from tempo_sql.readers.survey.idle_options import refuse_idle_options, refuse_options_for_histories
from tempo_sql.readers.survey.names import PARITY
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.survey.table import Columns, Table
from tempo_sql.readers.survey.totals import unnamed_totals, without_totals
from tempo_sql.readers.tables.labels import bounds_of, parse_ages, parse_periods
from tempo_sql.solvers.arrays import Bools, Floats, Ints

Groups = tuple[Ints, Ints]  # by row: where each begins, and its width


@dataclass(frozen=True)
class Cells:
    factors: list[Factor]
    rows: Columns  # year, year_span, age, age_width, code, births, exposure
    hazard_rows: Columns | None  # birth_order, the clocks, code, births, exposure
    account: Account


def read_cells(table: Table, roles: Roles) -> Cells:
    options, account, notes = roles.options, roles.account, roles.account.notes
    refuse_options_for_histories(table, roles)
    year, age, births_name, exposure_name = (
        roles.need(table, role) for role in ("year", "age", "births", "exposure")
    )
    roles.open([table])
    table = replace(table, holds_records=False)
    account.read(CELLS, len(table))
    for rule in filters_of(roles):
        account.leave_out(CELLS, (~(kept := rule.kept(table, roles))).sum(), str(rule))
        table = table.keep(kept)
    table = without_totals(table, roles)
    doubt_cells(table, roles)
    births, exposure = table.numbers(births_name), table.numbers(exposure_name)
    table.refuse(
        (births > 0) & (exposure == 0),
        "there are births but no exposure",
        "Correct the exposure, or merge the row with a neighbour",
    )
    _refuse_more_births_than_years(table, year, births, exposure)
    notes += unnamed_totals(table, {births_name: births, exposure_name: exposure})
    notes += _open_ages(table.levels(age).texts)
    years = _groups(table, year, _periods, roles.find(table, "year_span"), "a year or a period")
    ages = _groups(table, age, _ages, roles.find(table, "age_width"), "an age or an age group")
    _refuse_overlaps(table, year, years, np.zeros(len(table), dtype=np.int64))
    _refuse_overlaps(table, age, ages, years[0])
    factors, codes = _factors(table, roles)

    kept = exposure > 0
    account.leave_out(CELLS, (~kept).sum(), "no exposure and no births")
    for name, (starts, widths) in (("years", years), ("ages", ages)):
        if limits := options.range_of(name):
            is_within = (starts >= limits[0]) & (starts + widths - 1 <= limits[1])
            account.leave_out(CELLS, (kept & ~is_within).sum(), f"not wholly within --{name}")
            kept &= is_within
    account.use(CELLS, kept.sum())
    if not kept.any():
        raise InputError(table.file, "has no exposure", "Check the file, and --ages and --years")
    shared: Columns = {"code": codes[kept], "births": births[kept], "exposure": exposure[kept]}
    table, years, ages = table.keep(kept), _take(years, kept), _take(ages, kept)
    hazard_rows = _hazard_clocks(table, roles, years, ages) | shared if options.hazards else None
    years = _regrouped(table, year, years, options.period_width, "--period-width")
    ages = _regrouped(table, age, ages, options.age_width, "--age-width")
    rows = {"year": years[0], "year_span": years[1], "age": ages[0], "age_width": ages[1], **shared}
    refuse_idle_options([table], roles)
    return Cells(factors, rows, hazard_rows, account)


def _take(groups: Groups, rows: Bools) -> Groups:
    return groups[0][rows], groups[1][rows]


def _refuse_more_births_than_years(
    table: Table, year: str, births: Floats, exposure: Floats
) -> None:
    years = table.identities(year)
    is_impossible = np.bincount(years, births) > np.maximum(np.bincount(years, exposure), 10)
    table.refuse(
        is_impossible[years],
        "which has more births than woman-years",
        "Give the exposure in woman-years, not in thousands",
        shown=year,
    )


def _open_ages(labels: Sequence[str]) -> list[str]:
    return [
        f"Took '{label}' as ages {group.age} to {group.age + group.width - 1}."
        for label, group in zip(labels, parse_ages(labels), strict=True)
        if group and group.kind.startswith("open") and group.age and group.width
    ]


def _periods(labels: Sequence[str]) -> list[tuple[int, int] | None]:
    return list(parse_periods(labels))


def _ages(labels: Sequence[str]) -> list[tuple[int, int] | None]:
    groups = parse_ages([label.removesuffix(".0") for label in labels])
    return [(g.age, g.width) if g and g.age is not None and g.width else None for g in groups]


def _groups(
    table: Table,
    name: str,
    parse: Callable[[Sequence[str]], list[tuple[int, int] | None]],
    width_name: str | None,
    what: str,
) -> Groups:
    texts, codes = table.levels(name)
    starts, widths = np.array([group or (0, 0) for group in parse(texts)], np.int64)[codes].T
    table.refuse(widths == 0, f"which is not {what}", "Correct it, or drop the row", shown=name)
    if width_name:
        stated = table.numbers(width_name)
        is_wrong = (stated < 1) | (stated > 100) | (stated % 1 > 0)
        table.refuse(is_wrong, "which is no width in whole years", "Correct it", shown=width_name)
        widths = stated.astype(np.int64)
    return starts, widths


def _refuse_overlaps(table: Table, name: str, groups: Groups, within: Ints) -> None:
    distinct, rows = np.unique(np.stack([within, *groups]), axis=1, return_index=True)
    for (one, row), (other, other_row) in pairwise(zip(distinct.T, rows, strict=True)):
        if one[0] == other[0] and other[1] < one[1] + one[2]:
            cause = (
                f"which overlaps '{table.columns[name][row].as_py()}' on line {table.lines[row]}"
            )
            is_row = np.arange(len(table)) == other_row
            table.refuse(
                is_row, cause, "Keep one grouping, so that no birth counts twice", shown=name
            )


def _regrouped(table: Table, name: str, groups: Groups, width: int | None, flag: str) -> Groups:
    if not width:
        return groups
    starts, widths = groups
    wider = starts - (starts - starts.min()) % width
    cause = f"which does not fit into groups of {width} years"
    table.refuse(starts + widths > wider + width, cause, f"Change {flag}", shown=name)
    # Rows that all stand at the start of a group are those groups, named by their first year.
    end = wider.max() + width if (wider == starts).all() else (starts + widths).max()
    return wider, np.minimum(width, end - wider)


def _factors(table: Table, roles: Roles) -> tuple[list[Factor], Ints]:
    factors: list[Factor] = []
    codes = np.zeros(len(table), dtype=np.int64)
    for name in roles.factors(table.header):
        column = roles.need(table, name)
        table.refuse(table.is_blank(column), f"{column} is empty", "Give every row a level")
        levels = one_spelling(column, table.levels(column), roles.account.notes)
        factors.append(next_factor(table.file, factors, name, levels.texts))
        codes += factors[-1].encode(levels)
    return factors, codes


def _hazard_clocks(table: Table, roles: Roles, years: Groups, ages: Groups) -> Columns:
    """Later births run on the paper's two clocks where the file has them, and otherwise on age."""
    column = roles.need(table, PARITY)
    texts, codes = table.coded(column)
    bounds = [bounds_of(text) for text in texts]
    is_unreadable = np.array([not bound or bound.low is None for bound in bounds])[codes]
    table.refuse(is_unreadable, "which is not a number of births", "Correct it", shown=column)
    # An open group such as 3+ is at risk of no single birth order.
    orders = np.array(
        [b.low + 1 if b and b.low is not None and b.low == b.high else 0 for b in bounds]
    )[codes]
    clocks: Columns = {
        "birth_order": orders,
        "year": years[0] + years[1] / 2,
        "age": ages[0] + ages[1] / 2,
    }
    is_later = orders > 1
    for clock in ("duration", "age_at_last_birth"):
        clocks[clock] = np.full(len(table), np.nan)
        if (name := roles.find(table, clock)) and is_later.any():
            clocks[clock][is_later] = table.keep(is_later).numbers(name) + 0.5
    if roles.find(table, "duration") and roles.find(table, "age_at_last_birth"):
        clocks["age"][is_later] = np.nan
    return clocks
