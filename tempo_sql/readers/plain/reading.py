"""From a plain table, through the gate, to facts, monthly births or memberships."""

from collections.abc import Set
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from msgspec.structs import replace

from tempo_sql.config.keys import flag_for
from tempo_sql.config.read_options import ReadOptions, given_options
from tempo_sql.database.connection import arrow_table, first_row, scalar
from tempo_sql.errors import RecordError
from tempo_sql.readers.digests import Only, digests_of, read_changed
from tempo_sql.readers.facts import PARTS_SCHEMA, LedgerLine, PopulationName, Reading
from tempo_sql.readers.gate import BELIEVED, Trust, check_facts, checked_months
from tempo_sql.readers.plain.columns import WOMEN
from tempo_sql.readers.plain.counts import Years, completed
from tempo_sql.readers.plain.measures import facts_of
from tempo_sql.readers.plain.rows import Rows
from tempo_sql.readers.scratch import scratch_connection, sql_of
from tempo_sql.readers.spellings import name_key, with_one_spelling

OPTIONS = {"population", "per", "age_definition", "absent", "rename", "parent", "select", "header"}


def read_plain(
    file: str,
    table: pa.Table,
    options: ReadOptions,
    trust: Trust = BELIEVED,
    stored_digests: Set[str] | None = None,
    *,
    salt: object = None,
    only: Only = None,
) -> Reading:
    """Return a plain table's facts, if they pass the gate. A column `line` places its rows in the file.

    The facts are those of `only` some populations, or of those that are not among the `stored_digests`.
    """
    if idle := sorted(given_options(options).keys() - OPTIONS):
        cause = f"is a plain table, on which {flag_for(idle[0])} has no effect"
        raise RecordError(file, cause, "Leave it out, and shape the table instead")
    with scratch_connection(len(table)) as connection:
        rows = Rows(connection, file, table)
        is_chosen = _choose_population(rows, options)
        rows.register(is_chosen)
        if "year" not in rows.names:
            return _memberships(rows)
        if "month" in rows.names:
            reading = _by_month(rows)
        else:
            years = _years_with_births(rows) if options.absent == "zero" else (0, 0)
            read = partial(_by_age, rows, options, trust, years)
            if stored_digests is None:
                reading = read(only)
            else:
                digests = digests_of(rows.shown.drop_columns("row"), (options, years, salt))
                reading = read_changed(digests, stored_digests, read)
        return replace(
            reading, names=_names(rows), parts=_parts(rows), ledger=_ledger(rows, is_chosen)
        )


def has_counts_for_codes(table: pa.Table) -> bool:
    """Return whether `population` holds numbers that change from one age to the next."""
    if not {"population", "age"} <= set(table.column_names):
        return False
    codes = table["population"].unique().drop_null().cast(pa.string())
    if len(codes) < 3 or not pc.all(pc.match_substring_regex(codes, r"^[\d\s.,e+]*$")).as_py():
        return False
    pairs = table.group_by(["population", "age"]).aggregate([])
    return len(pairs["age"].unique()) > 2 and len(pairs) < 3 * len(codes)


def _choose_population(rows: Rows, options: ReadOptions) -> pa.Array | None:
    """Settle the column `population`, and return which rows --population keeps, if not all."""
    typed, chosen, count = rows.typed, options.population, len(rows.typed["row"])
    if "population" not in typed:
        if not chosen:
            remedy = "Add one, or give --population a code"
            raise RecordError(rows.file, "has no column population", remedy)
        typed["population"] = _repeated(chosen, count)
    if has_counts_for_codes(pa.table(typed)):
        cause = "the column population holds counts, which change with age, in place of a code"
        raise RecordError(rows.file, cause, f"Rename it to one of {', '.join(WOMEN)}")
    columns = [name for name in ("population", "parent") if name in typed]
    spelt = with_one_spelling([typed[name] for name in columns], options.rename)
    typed |= dict(zip(columns, spelt, strict=True))
    codes = sorted(typed["population"].unique().to_pylist()) if chosen else []
    if not chosen or not codes:
        return None
    is_chosen = None
    if len(codes) > 1:
        if not (own := [code for code in codes if name_key(code) == name_key(chosen)]):
            remedy = f"Give --population one such as {codes[0]}"
            raise RecordError(rows.file, f"has no population {chosen}", remedy)
        is_chosen = pc.equal(typed["population"], own[0])
    typed["population"] = _repeated(chosen, count)
    return is_chosen


def _repeated(name: str, count: int) -> pa.DictionaryArray:
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [name])


def _by_age(rows: Rows, options: ReadOptions, trust: Trust, years: Years, only: Only) -> Reading:
    held = rows.typed["measure"].unique().to_pylist() if "measure" in rows.names else rows.measures
    if options.per and "rate" not in held:
        raise RecordError(rows.file, "has no column rate, so --per has no effect", "Leave it out")
    first, last, is_reached = first_row(
        rows.connection,
        """select min(year), max(year + year_span - 1), bool_or(coalesce(age_definition, ?) = 'reached')
        from plain""",
        [options.age_definition],
    )
    ages = "reached in the year" if is_reached else "in completed years"
    description = f"a plain table of {' and '.join(held)}; {first}–{last}; age {ages}"
    with rows.only(only):
        facts = facts_of(rows, options)
    with scratch_connection(len(facts)) as connection:
        is_stated = bool(options.absent)
        remarks = check_facts(connection, rows.file, facts, trust, is_absent_stated=is_stated)
        facts, advice = completed(connection, facts, options.absent, years)
    return Reading(description, [facts], remarks=(*remarks, *advice))


def _years_with_births(rows: Rows) -> Years:
    """The first and the last. A table's women may reach further than its births."""
    of_births = "births is not null" if "births" in rows.names else "false"
    of_births = "measure = 'births'" if "measure" in rows.names else of_births
    years: Years = first_row(
        rows.connection, f"select min(year), max(year) from plain where {of_births}"
    )
    return years


def _by_month(rows: Rows) -> Reading:
    if "measure" in rows.names:
        offenders = "select *, measure as detail from plain where measure <> 'births'"
        rows.refuse_any(offenders, "has {} by month", "Keep only the births")
    select = f"""select
        population, year, month, {rows.measures[0]} as value, basis, try_cast(line as integer) as line,
        if(provisional and (flags like '%provisional%') is not true,
            concat_ws(',', flags, 'provisional'), flags) as flags
        from plain"""
    monthly = checked_months(rows.file, arrow_table(rows.connection, select))
    return Reading("a plain table of births by month", [], monthly=monthly)


def _memberships(rows: Rows) -> Reading:
    rows.refuse_any(
        "select *, first_year as detail from plain where first_year > last_year",
        "the first_year {} lies after the last_year",
        "Correct one of them",
    )
    parts = arrow_table(
        rows.connection,
        """select distinct population, parent, first_year, last_year from plain
        where parent is not null order by all""",
    )
    return Reading("a table of what is part of what", [], parts=parts.cast(PARTS_SCHEMA))


def _parts(rows: Rows) -> pa.Table | None:
    if "parent" not in rows.names:
        return None
    parts = arrow_table(rows.connection, sql_of("plain/sql/parts")).rename_columns(
        PARTS_SCHEMA.names
    )
    return parts.cast(PARTS_SCHEMA) if len(parts) else None


def _names(rows: Rows) -> dict[str, PopulationName]:
    """A population that was renamed over the years has its latest name."""
    if not {"name", "iso_code"} & set(rows.names):
        return {}
    query = """select population, coalesce(arg_max(name, year), population), arg_max(iso_code, year)
        from plain where coalesce(name, iso_code) is not null group by population"""
    return {code: PopulationName(*its) for code, *its in rows.connection.execute(query).fetchall()}


def _ledger(rows: Rows, is_chosen: pa.Array | None) -> tuple[LedgerLine, ...]:
    used = numbers = sum(pc.count(rows.typed[name]).as_py() for name in rows.measures)
    if is_chosen is not None:
        counts = " + ".join(f"count({name})" for name in rows.measures)
        used = scalar(rows.connection, f"select {counts} from plain")
    left_out = [LedgerLine("left_out", "of other populations", numbers - used)] * (numbers > used)
    return (LedgerLine("used", "figures of a plain table", used), *left_out)
