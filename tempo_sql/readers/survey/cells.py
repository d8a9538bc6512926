"""A table of births and exposure by year, age and factors, without the totals among its rows."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pyarrow as pa

from tempo_sql.database.connection import arrow_table
from tempo_sql.errors import RecordError
from tempo_sql.readers.formats.numbers import evident_decimal_mark, parse_number
from tempo_sql.readers.survey.account import CELLS, Account
from tempo_sql.readers.survey.column_detection import check_cells
from tempo_sql.readers.survey.factors import Factor, next_factor, spellings
from tempo_sql.readers.survey.programmes import PARITY
from tempo_sql.readers.survey.records import Records
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.survey.unused_options import (
    refuse_options_for_histories,
    refuse_unused_options,
)
from tempo_sql.readers.tables.labels import bounds_of, names_total, parse_ages, parse_periods
from tempo_sql.solvers.ages import WIDEST_AGE_GROUP

_LEAST_SHARE = 0.9  # of its parts' exposure that a total has, whatever the rounding


@dataclass(frozen=True)
class Cells:
    factors: list[Factor]
    rows: pa.Table  # year, year_span, age, age_width, code, births, exposure
    hazard_rows: pa.Table | None  # birth_order, the clocks, code, births, exposure
    account: Account


class _Groups(NamedTuple):
    """SQL for the periods or age groups of a column."""

    column: str
    start: str
    width: str


def read_cells(table: Records, roles: Roles) -> Cells:
    options, account, notes = roles.options, roles.account, roles.account.notes
    refuse_options_for_histories(table, roles)
    year, age, *counts = (roles.need(table, role) for role in ("year", "age", "births", "exposure"))
    roles.open([table])
    table = replace(table, is_of_people=False)
    account.read(CELLS, table.count())
    for rule in roles.filters():
        table = account.keep(CELLS, table, rule.kept(table), str(rule))
    labelled = [name for name in table.distinct if name not in counts]
    table = _without_totals(table, roles, labelled)
    check_cells(table, roles)
    births, exposure = map(table.numbers, counts)
    table = table.over(f"select *, {births} as births, {exposure} as exposure from {table.source}")
    remedy = "Correct the exposure, or merge the row with a neighbour"
    table.refuse("births > 0 and exposure = 0", "there are births but no exposure", remedy)
    in_year = f"over (partition by {table.code(year)})"
    table.refuse(
        f"sum(births) {in_year} > greatest(sum(exposure) {in_year}, 10)",
        "which has more births than woman-years",
        "Give the exposure in woman-years, not in thousands",
        year,
    )
    notes += [
        *_unnamed_totals(table, labelled),
        *_open_ages(list(table.tally(age, table.levels(age)))),
    ]
    years = _groups(
        table, year, parse_periods, roles.find(table, "year_span"), "a year or a period"
    )
    ages = _groups(table, age, _ages, roles.find(table, "age_width"), "an age or an age group")
    _refuse_overlaps(table, years, "0")
    _refuse_overlaps(table, ages, years.start)
    factors, code = _factors(table, roles)

    table = account.keep(CELLS, table, "exposure > 0", "no exposure and no births")
    for name, (_, start, width) in (("years", years), ("ages", ages)):
        if limits := options.range_of(name):
            is_within = f"{start} >= {limits[0]} and {start} + {width} - 1 <= {limits[1]}"
            table = account.keep(CELLS, table, is_within, f"not wholly within --{name}")
    account.use(CELLS, used := table.count())
    if not used:
        raise RecordError(table.file, "has no exposure", "Check the file, and --ages and --years")
    hazard_rows = (
        _summed(table, _clocks(table, roles, years, ages), code) if options.hazards else None
    )
    years = _regrouped(table, years, options.period_width, "--period-width")
    ages = _regrouped(table, ages, options.age_width, "--age-width")
    keys = {
        "year": years.start,
        "year_span": years.width,
        "age": ages.start,
        "age_width": ages.width,
    }
    refuse_unused_options([table], roles)
    return Cells(factors, _summed(table, keys, code), hazard_rows, account)


def _summed(table: Records, keys: dict[str, str], code: str) -> pa.Table:
    columns = ", ".join(f"{value} as {name}" for name, value in (keys | {"code": code}).items())
    sums = "sum(births) as births, sum(exposure) as exposure"
    query = f"select {columns}, {sums} from {table.source} group by all order by all"
    return arrow_table(table.connection, query)


def _without_totals(table: Records, roles: Roles, labelled: Sequence[str]) -> Records:
    year, age, account = roles.need(table, "year"), roles.need(table, "age"), roles.account
    totals = {
        name: test for name in labelled if (test := _is_total(table, name, is_age=name == age))
    }
    margins, kept = " + ".join(f"cast({test} as integer)" for test in totals.values()), table
    for name, is_total in totals.items():
        is_margin, is_part = f"{is_total} and {margins} = 1", f"{margins} = 0"
        if name not in (year, age) and _is_smaller(table, is_margin, is_part, roles):
            label = next(iter(table.where(is_total).tally(name, table.levels(name))))
            account.notes.append(
                f"Warning: in {name}, '{label}' has less exposure than the other levels together, "
                "so it is taken as a level, not as their total."
            )
            continue
        years = kept.tally(year, table.texts(year))
        kept = account.keep(CELLS, kept, f"not {is_total}", f"totals over {name}")
        if name != year and (lost := sorted({*years} - {*kept.tally(year, table.texts(year))})):
            account.notes.append(
                f"Warning: left out {', '.join(lost)}, with only totals over {name}."
            )
    return kept


def _is_total(table: Records, name: str, *, is_age: bool) -> str | None:
    """None for a column that has no totals, or nothing else."""
    levels = table.levels(name)
    wide = _spanning_ages(list(table.tally(name, levels))) if is_age else ()
    is_total = table.among(
        name,
        [
            text in wide or (any(map(str.isalpha, text)) and names_total(text, name))
            for text in levels
        ],
    )
    return is_total if table.count(is_total) and table.count(f"not {is_total}") else None


def _spanning_ages(labels: list[str]) -> Collection[str]:
    """Returns those such as 15-49, which are too wide for an age group and hold another."""
    spans = {
        label: range(group[0], sum(group))
        for label, group in zip(labels, _ages(labels), strict=True)
        if group
    }
    narrow = [span.start for span in spans.values() if len(span) <= WIDEST_AGE_GROUP]
    wide = {label: span for label, span in spans.items() if len(span) > WIDEST_AGE_GROUP}
    return [label for label, span in wide.items() if any(age in span for age in narrow)]


def _is_smaller(table: Records, is_total: str, is_part: str, roles: Roles) -> bool:
    """A region may be called T, and "both" may be an answer. Compared where year and age have both."""
    texts = table.texts(name := roles.need(table, "exposure"))
    mark = table.decimal or evident_decimal_mark(texts) or "."
    exposure = table.mapped(name, [parse_number(text, mark) for text in texts], "double")
    cells = table.over(
        f"""select sum(it) filter (where {is_total}) as total, sum(it) filter (where {is_part}) as parts
        from (select *, {exposure} as it from {table.source})
        group by {table.key([roles.need(table, "year"), roles.need(table, "age")])}"""
    )
    return bool(
        cells.where("total + parts is not null").one(f"sum(total) < {_LEAST_SHARE} * sum(parts)")
    )


def _unnamed_totals(table: Records, labelled: Sequence[str]) -> list[str]:
    """Warns of a level, in whatever language, that holds just half of every count."""
    halves = (
        f"abs(2 * sum({n}) - sum(sum({n})) over ()) <= 1e-4 * sum(sum({n})) over ()"
        for n in ("births", "exposure")
    )
    rest = f"group by 1 qualify count(*) over () > 2 and {' and '.join(halves)}"
    return [
        f"Warning: in {name}, '{table.levels(name)[code]}' equals the sum of the others. If it is "
        "their total, call it Total, or each birth counts twice."
        for name in labelled
        for (code,) in table.select(table.code(name), rest)
    ]


def _open_ages(labels: Sequence[str]) -> list[str]:
    return [
        f"Took '{label}' as ages {group.age} to {group.age + group.width - 1}."
        for label, group in zip(labels, parse_ages(labels), strict=True)
        if group and group.kind.startswith("open") and group.age and group.width
    ]


def _ages(labels: Sequence[str]) -> list[tuple[int, int] | None]:
    groups = parse_ages([label.removesuffix(".0") for label in labels])
    return [(g.age, g.width) if g and g.age is not None and g.width else None for g in groups]


def _groups(
    table: Records,
    name: str,
    parse: Callable[[Sequence[str]], Sequence[tuple[int, int] | None]],
    width_name: str | None,
    what: str,
) -> _Groups:
    """A label is read beside those of the other rows that are kept, which give an open group its width."""
    levels = table.levels(name)
    present = list(table.tally(name, levels))
    groups = [*map(dict(zip(present, parse(present), strict=True)).get, levels)]
    start, width = (
        table.mapped(name, [group[part] if group else None for group in groups]) for part in (0, 1)
    )
    table.refuse(f"{start} is null", f"which is not {what}", "Correct it, or drop the row", name)
    if width_name:
        stated = table.numbers(width_name)
        is_wrong = f"{stated} not between 1 and 100 or {stated} % 1 > 0"
        table.refuse(is_wrong, "which is no width in whole years", "Correct it", width_name)
        width = f"try_cast({stated} as integer)"
    return _Groups(name, start, width)


def _refuse_overlaps(table: Records, groups: _Groups, within: str) -> None:
    name, start, width = groups
    distinct = f"select {within} as part, {start} as start, {width} as width, min(line) as line"
    overlaps = table.over(f"{distinct} from {table.source} group by all").select(
        "line, lag(line) over ordered",
        """window ordered as (partition by part order by start, width)
        qualify start < lag(start + width) over ordered order by part, start, width limit 1""",
    )
    for line, other in overlaps:
        cause = f"which overlaps '{table.text_on(other, name)}' on line {other}"
        table.refuse(
            f"line = {line}", cause, "Keep one grouping, so that no birth counts twice", name
        )


def _regrouped(table: Records, groups: _Groups, width: int | None, flag: str) -> _Groups:
    if not width:
        return groups
    start, end = groups.start, f"{groups.start} + {groups.width}"
    wider = f"({start} - ({start} - {table.one(f'min({start})')}) % {width})"
    cause = f"which does not fit into groups of {width} years"
    table.refuse(f"{end} > {wider} + {width}", cause, f"Change {flag}", groups.column)
    # Rows that all stand at the start of a group are those groups, named by their first year.
    last = table.one(f"if(bool_and({wider} = {start}), max({wider}) + {width}, max({end}))")
    return _Groups(groups.column, wider, f"least({width}, {last} - {wider})")


def _factors(table: Records, roles: Roles) -> tuple[list[Factor], str]:
    factors: list[Factor] = []
    parts = ["cast(0 as bigint)"]
    for name in roles.factors(table.header):
        column = roles.need(table, name)
        table.refuse(table.is_blank(column), f"{column} is empty", "Give every row a level")
        levels = spellings(table, column, roles.account.notes)
        factors.append(next_factor(table.file, factors, name, levels))
        parts.append(factors[-1].code(table, column))
    return factors, " + ".join(parts)


def _clocks(table: Records, roles: Roles, years: _Groups, ages: _Groups) -> dict[str, str]:
    """Later births run on the paper's two clocks where the file has them, and otherwise on age."""
    column = roles.need(table, PARITY)
    bounds = [bounds_of(text) for text in table.texts(column)]
    is_unreadable = table.among(column, [not bound or bound.low is None for bound in bounds])
    table.refuse(is_unreadable, "which is not a number of births", "Correct it", column)
    # An open group such as 3+ is at risk of no single birth order.
    order = table.mapped(
        column, [b.low + 1 if b and b.low is not None and b.low == b.high else 0 for b in bounds]
    )
    later = {clock: roles.find(table, clock) for clock in ("duration", "age_at_last_birth")}
    clocks = {
        "birth_order": order,
        "year": f"{years.start} + {years.width} / 2",
        "age": f"if({order} > 1 and {all(later.values())}, null, {ages.start} + {ages.width} / 2)",
    }
    for clock, name in later.items():
        completed = table.where(f"{order} > 1").numbers(name) if name else "null"
        clocks[clock] = f"if({order} > 1, {completed} + 5e-1, null)"
    return clocks
