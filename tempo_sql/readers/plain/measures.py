"""A plain table's rows as facts: one for each measure, with the bounds of its age group."""

import math
from collections.abc import Iterable

import pyarrow as pa

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.database.connection import Connection, arrow_table
from tempo_sql.database.quoting import literal
from tempo_sql.readers.facts import ENUMS, FACT_SCHEMA
from tempo_sql.readers.plain.columns import BY_ORDER, TOTAL_POPULATION
from tempo_sql.readers.plain.rows import Rows
from tempo_sql.readers.scratch import ROWS_AT_A_TIME, has_repeats, sql_of, with_ids
from tempo_sql.solvers.ages import OLDEST_AGE

_HIGHEST_TFR = 15
# An age may be empty until `empty_ages` settles what that means.
_TYPES = ENUMS | {"age_kind": ENUMS["age_kind"].replace("(", "('empty', ")}
_YEAR = "population_id, year, year_span"
_CELL = f"{_YEAR}, age, age_kind_id, coalesce(label_width, age_width, 1), age_definition_id"
_IS_OPEN = "prefix(age_kind, 'open')"
_DERIVED = ("shape", "age_width", "value", "line")  # a fact has its other columns as its row does


def facts_of(rows: Rows, options: ReadOptions) -> pa.Table:
    """Return the facts of the rows, if their keys are sound."""
    _check_keys(rows)
    if "birth_order" in rows.names:
        _check_orders(rows)
    facts = pa.concat_tables(_of_measure(rows, name, options) for name in rows.measures)
    _check_values(rows)
    kinds = {kind for _, _, kind in rows.labels["age"]}
    if "empty" in kinds:
        facts = selected(rows.connection, facts, sql_of("plain/sql/empty_ages"))
    if kinds & {"open_below", "open_above"}:
        facts = amended(rows.connection, facts, _IS_OPEN, sql_of("plain/sql/open_widths"))
    return facts


def selected(connection: Connection, facts: pa.Table, query: str) -> pa.Table:
    """Return the facts that a query makes of `facts`."""
    made = _columns_from(connection.register("facts", with_ids(facts)), query, FACT_SCHEMA.names)
    return made.cast(FACT_SCHEMA)


def amended(connection: Connection, facts: pa.Table, condition: str, query: str) -> pa.Table:
    """Return the facts with a query's in place of those that meet a condition, which are mostly few."""
    made = selected(connection, facts, query)
    are_kept = arrow_table(connection, f"select not ({condition}) from facts")[0]
    return pa.concat_tables([facts.filter(are_kept), made])


def _columns_from(connection: Connection, query: str, names: Iterable[str]) -> pa.Table:
    columns = (f"{name}::{_TYPES[name]} as {name}" if name in _TYPES else name for name in names)
    return connection.sql(query).select(", ".join(columns)).to_arrow_table(ROWS_AT_A_TIME)


def _of_measure(rows: Rows, name: str, options: ReadOptions) -> pa.Table:
    """Return the facts in one column of numbers."""
    with rows.only():
        if name in BY_ORDER and any(is_empty for *_, is_empty in rows.labels["birth_order"]):
            _check_empty_orders(rows, name)
        if rows.typed[name].null_count:
            _drop_empty_schedules(rows, name)
        if name not in (*BY_ORDER, "value") and "birth_order" in rows.names:
            _merge_orders(rows, name)
        if name in TOTAL_POPULATION:
            _merge_ages(rows, name)
        as_typed = [it for it in FACT_SCHEMA.names if it in rows.typed and it not in _DERIVED]
        others = [it for it in FACT_SCHEMA.names if it not in as_typed]
        facts = _columns_from(rows.connection, _fact_query(rows, name, options), others)
        for column in as_typed:
            facts = facts.append_column(column, rows.shown[column])
    return facts.select(FACT_SCHEMA.names).cast(FACT_SCHEMA)


def _drop_empty_schedules(rows: Rows, name: str) -> None:
    """Rows that only another column fills are no gaps in this one, nor is a year with no number."""
    within = "measure_id" if name == "value" else "coalesce(birth_order, 0), order_kind_id"
    schedule = f"({_YEAR}, {within})"
    filled = f"select distinct {schedule} from plain where {name} is not null"
    rows.narrow(f"select row from plain where {schedule} in ({filled})")


def _merge_orders(rows: Rows, name: str) -> None:
    """Keep once a number that stands on the row of each birth order, if it is the same there."""
    cells = rows.narrow(
        f"""select
            min(row) as row, null::smallint as birth_order, 'all' as order_kind, max({name}) as {name},
            max(flags) as flags, min(line) as line, if(min({name}) < max({name}), max(row), null) as odd_row
        from plain group by {_CELL}"""
    )
    if cells["odd_row"].null_count < len(cells):
        rows.connection.register("cells", cells)
        rows.refuse_any(
            f"select odd_row as row, printf('%.15g', {name}) as detail from cells where odd_row is not null",
            f"the column {name} differs between the birth orders of one age ({{}})",
            "Give all women of the age, whatever their parity",
        )


def _merge_ages(rows: Rows, name: str) -> None:
    """One figure on the row of each age is the year's total."""
    rows.narrow(
        f"""with marked as (
            select *, count(*) over same > 1 and count(distinct {name}) over same = 1 as is_repeated
            from plain where {name} is not null window same as (partition by {_YEAR})
        )
        select
            row, birth_order, order_kind, {name}, flags, line,
            if(is_repeated, null, age) as age, if(is_repeated, 'total', age_kind) as age_kind
        from marked qualify not is_repeated or row_number() over (partition by {_YEAR} order by line) = 1"""
    )


def _fact_query(rows: Rows, name: str, options: ReadOptions) -> str:
    """Return the query that makes a fact of each row's number in this column."""
    measure = "measure" if name == "value" else literal(name)
    days = [day for day in ("jan1", "dec31", "midyear") if f"women_{day}" in rows.names]
    if name == "total_population" and days in (["jan1"], ["dec31"]):
        measure = literal(f"{name}_{days[0]}")
    is_reached = f"coalesce(age_definition, {literal(options.age_definition)}) = 'reached'"
    # A rate for all ages is the TFR, which is often per woman beside rates per 1,000.
    is_per = f"{measure} = 'rate' and (age_kind <> 'total' or {name} > {_HIGHEST_TFR})"
    return f"""
        select
            {measure} as measure,
            if({is_reached} and {measure} in {(*BY_ORDER, "exposure")}, 'vertical', 'square') as shape,
            year, year_span, null::smallint as cohort, age,
            case
                when age_kind = 'closed' then coalesce(label_width, age_width, 1)
                when prefix(age_kind, 'open') then age_width
            end::smallint as age_width,
            age_kind, birth_order, order_kind,
            {name} / if({is_per}, {float(options.per or 1)}, 1) as value,
            flags, try_cast(line as integer) as line, false as is_absent
        from plain"""


def _check_keys(rows: Rows) -> None:
    key = f"{_CELL}, birth_order, order_kind_id{', measure_id' * ('measure' in rows.names)}"
    if has_repeats(arrow_table(rows.connection, f"select hash({key}) from plain")):
        rows.refuse_any(
            f"""select *, count(*) over same as detail from plain
            window same as (partition by {key}) qualify detail > 1 and row = max(row) over same""",
            "a key is repeated {} times",
            "Give each one row; to count records, use count(*) with group by",
        )
    if "age_width" in rows.names and "measure" not in rows.names:
        rows.refuse_any(
            """select *, '' as detail from plain
            where age_kind = 'closed' and label_width is null and age_width is null
                and (population, year) in (select (population, year) from plain where age_width > 1)""",
            "the column age_width is empty beside age groups",
            "Give 1 for a single age, and for an open group the ages that it is to count as",
        )
    if "age_width" in rows.names:
        rows.refuse_any(
            "select *, age_width as detail from plain where age_width <> label_width",
            "the column age_width is {}, which the age group is not",
            "Correct one of them",
        )


def _check_orders(rows: Rows) -> None:
    is_long = "measure" in rows.names
    schedule = f"{_YEAR}{', measure_id' * is_long}"
    orders = [(order, kind) for order, kind, _ in rows.labels["birth_order"] if order]
    open_from = min((order for order, kind in orders if kind == "open"), default=math.inf)
    if any(order + (kind == "single") > open_from for order, kind in orders):
        rows.refuse_any(
            f"""with orders as (
                select {schedule}, birth_order, order_kind, min(row) as row from plain group by all
            )
            select *, birth_order || if(order_kind = 'open', '+', '') as detail from orders
            qualify birth_order + (order_kind = 'single')::integer
                > min(birth_order) filter (order_kind = 'open') over (partition by {schedule})""",
            "the birth order {} lies within an open order of the same year",
            "Leave one of the two out",
        )
    if is_long:
        rows.refuse_any(
            f"select *, measure as detail from plain where order_kind <> 'all' and measure not in {BY_ORDER}",
            "has {} by birth order",
            "Give all women of the age once, whatever their parity",
        )


def _check_empty_orders(rows: Rows, name: str) -> None:
    parts = f"sum({name}) filter (not is_order_empty)"
    rows.refuse_any(
        f"""select *, printf('%.15g', {name}) as detail from plain
        qualify is_order_empty and {parts} over (partition by {_YEAR}) is not null
            and abs({name} - coalesce({parts} over (partition by {_CELL}), 0)) > 0.01 * {name}""",
        f"the column birth_order is empty beside {name} {{}}, which is not the sum of the orders",
        "Write 'unknown' for births of unknown order, or 'all' for a total",
    )


def _check_values(rows: Rows) -> None:
    def given(measure: str) -> str:
        if "measure" in rows.names:
            return f"if(measure = '{measure}', value, null)"
        return measure if measure in rows.names else "null::double"

    if any(not 0 <= age <= OLDEST_AGE for age, _, _ in rows.labels["age"] if age):
        rows.refuse_any(
            f"""select *, age as detail from plain
            where age not between 0 and {OLDEST_AGE} and {given("births")} is null""",
            "the column age is '{}'",
            "Make it a whole number of years, or 'unknown'",
        )
    if {"female_births", "births"} <= set(rows.names):
        rows.refuse_any(
            "select *, printf('%.15g', female_births) as detail from plain where female_births > births",
            "the column female_births is {}, which is more than the births",
            "Give the births of both sexes as births",
        )
    if {"person_years", "measure"}.intersection(rows.names):
        rows.refuse_any(
            f"""select *, printf('%.15g', {given("person_years")}) as detail from plain
            where age_kind = 'closed' and {given("person_years")} > coalesce(label_width, age_width, 1)""",
            "person_years is {}, which is more than the years of that age",
            "Divide the life table's L by its radix, such as 100,000",
        )
