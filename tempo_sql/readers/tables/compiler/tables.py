"""Compiles one table of a recipe to a query, runs that to a plain table, and says how it was read."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.database.connection import Connection
from tempo_sql.errors import InputError
from tempo_sql.readers.facts import Remark
from tempo_sql.readers.formats.contents import Contents
from tempo_sql.readers.formats.encodings import code_page_note
from tempo_sql.readers.formats.relations import records_of
from tempo_sql.readers.gate import Trust
from tempo_sql.readers.scratch import scratch_connection
from tempo_sql.readers.spellings import with_one_spelling
from tempo_sql.readers.tables.compiler import checks, sums
from tempo_sql.readers.tables.compiler.cells import Numerals, marks_of, numerals_of
from tempo_sql.readers.tables.compiler.job import Job, Ledger
from tempo_sql.readers.tables.compiler.labels import add_meant
from tempo_sql.readers.tables.compiler.populations import WHOLE, Names, add_placed
from tempo_sql.readers.tables.compiler.series import Series, add_series
from tempo_sql.readers.tables.folding import listed
from tempo_sql.readers.tables.layout.areas import find_areas
from tempo_sql.readers.tables.layout.labelled import label_cells, label_records
from tempo_sql.readers.tables.layout.pages import Page
from tempo_sql.readers.tables.marks import without_footnote
from tempo_sql.readers.tables.query import Query
from tempo_sql.readers.tables.recipes.meanings import span_of
from tempo_sql.readers.tables.recipes.model import Table
from tempo_sql.readers.tables.recipes.patterns import matches
from tempo_sql.readers.tables.refusals import NO_NUMBERS, RecipeMismatchError
from tempo_sql.readers.tables.spans import age_groups

_MEASURES = {
    "births": "births",
    "women_jan1": "women on 1 January",
    "women_midyear": "women at mid-year",
    "women_dec31": "women on 31 December",
    "exposure": "exposure",
    "rate": "rates",
}
_DEFINITIONS = {
    "reached": "age reached in the year",
    "completed": "age in completed years",
    None: "age in completed years (assumed; see --age-definition)",
}


class Compiled(NamedTuple):
    """A table's query and its rows, with all that the gate needs to know of them."""

    file: str
    query: str
    plain: pa.Table
    options: ReadOptions
    trust: Trust
    description: str
    names: Names  # of the populations that have a number


def compile_table(
    connection: Connection,
    contents: Contents,
    pages: Sequence[Page],
    table: Table,
    known: Mapping[str, list[str]],
    ledger: Ledger,
) -> Compiled:
    """Returns the table's query and its rows. `known` are populations' names."""
    opened = _open_sheets if pages else _open_cubes
    job, numerals = opened(Query(connection), contents, pages, table, ledger)
    job.query.store("labelled")
    marks = marks_of(job)
    add_meant(job, marks)
    names = add_placed(job, known)
    if job.has_misfits:
        checks.check_labels(job)
    for name, entries in table.labels.items():
        totals = [label for label, meaning in entries.items() if meaning == "keep"]
        job.steps += [f"{name} = {totals[0]}"] if totals and "part" in entries.values() else []
    series = add_series(job)
    sums.add_numbers(job, series)
    job.query.store("numbers")
    checks.check_cells(job, numerals, marks)
    is_merged = sums.add_merged(job, series)
    if is_merged:
        checks.check_repeats(job)
    checks.check_addends(job, series)
    enter_numbers(job)
    _add_populations(job, series, names)
    sums.add_figures(job, series, is_merged)
    if any(use.is_part or kind.share for kind, use in series.uses):
        checks.check_shares(job)
    select = sums.plain_select(job)
    connection.execute("drop table labelled")  # the sort, and then the gate, need the memory
    plain = job.query.table(select)
    connection.close()
    if plain["value"].null_count == len(plain):
        raise _no_numbers(job, series)
    plain = plain.select([it for it in plain.column_names if plain[it].null_count < len(plain)])
    checks.check_dropped_ages(job, contents, plain)

    absent = "zero" if table.absent == "zero" or table.each_row else table.absent and "missing"
    is_scaled = any(kind.scale for kind in series.kinds)
    trust = Trust({use.target for _, use in series.uses}, is_scaled, "shape" in table.accept)
    if absent == "zero" and not job.is_monthly and {"births", "rate"}.intersection(trust.guessed):
        job.steps.append("absent rows are zero")
    [codes] = with_one_spelling([plain["population"].combine_chunks()], {})
    plain = plain.set_column(0, "population", codes)
    names = {
        it: names[it]
        for it in codes.filter(plain["value"].is_valid().combine_chunks()).unique().to_pylist()
    }
    flags = [f"--decimal {table.decimal}"] * bool(table.decimal) + ["--absent zero"] * (
        absent == "zero"
    )
    flags += [f"--encoding {contents.code_page}"] if contents.code_page else []
    needs = f"-- Give it with {' '.join(flags)}\n" * bool(flags)
    description = describe(job, series, plain, names) + code_page_note(contents.code_page)
    query = needs + job.query.text(select)
    return Compiled(job.file, query, plain, ReadOptions(absent=absent), trust, description, names)


def _open_sheets(
    query: Query, contents: Contents, pages: Sequence[Page], table: Table, ledger: Ledger
) -> tuple[Job, Numerals]:
    areas = []
    for page in pages:
        own = find_areas(page, table, ledger.numbers["left_out"])
        _check_texts(
            page.file, [*own[0].title, *page.lines_over(table.range)], own[-1].notes, table
        )
        ledger.remarks += map(Remark, page.grid.remarks)
        areas += own
    numerals = numerals_of((cell for area in areas for cell in area.cells), table)
    columns = label_cells(query, contents, areas, table, numerals.decimal_mark)
    file = pages[0].file if len(pages) == 1 else contents.file
    return Job(file, table, query, columns, pages, ledger), numerals


def _open_cubes(
    query: Query, contents: Contents, pages: Sequence[Page], table: Table, ledger: Ledger
) -> tuple[Job, Numerals]:
    numbered = enumerate(contents.cubes, start=1)
    cubes = {at: cube for at, cube in numbered if not table.sheets or str(at) in table.sheets}
    if not cubes:
        raise RecipeMismatchError(contents.file, "it has none of the recipe's sheets")
    for cube in cubes.values():
        _check_texts(cube.file, cube.title, cube.notes, table)
    first = next(iter(cubes.values()))
    numerals = numerals_of(
        (it for cube in cubes.values() for it in cube.cells), table, first.decimal_mark
    )
    query.connection.register("records", records_of(contents, numerals.decimal_mark))
    file = first.file if len(cubes) == 1 else contents.file
    return Job(file, table, query, label_records(query, cubes, table), (), ledger), numerals


def _check_texts(file: str, title: Sequence[str], notes: Sequence[str], table: Table) -> None:
    """The lines that a choice in the recipe rests on must still be there."""
    for field, found in (("title", title), ("notes", notes)):
        for line in getattr(table, field):
            if not any(matches(line, without_footnote(it)) or matches(line, it) for it in found):
                cause = f"its {field} should have the line {line!r}, not {listed(found) or 'none'}"
                remedy = f"If the table is the same, mend the recipe's {field}"
                raise RecipeMismatchError(file, cause, remedy)


def _add_populations(job: Job, series: Series, names: Names) -> None:
    """Adds the step `populations`. One that is the sum of the others is their parent."""
    counts = (use.target for _, use in series.taken() if use.target != "rate" and not use.is_extra)
    whole = None
    if len(names) > 2 and (target := next(counts, None)):
        total = checks.total_among(job, "population", target)
        # Of three populations, the largest may well be the sum of the others by chance.
        whole = total[0] if total and (total[1] or len(names) > 3 or total[0] == WHOLE) else None
    rows = [
        (
            code,
            name if (name, iso_code) != (code, None) else None,
            iso_code,
            whole if code != whole else None,
        )
        for code, (name, iso_code) in names.items()
    ]
    columns = ("population", "name", "iso_code", "parent")
    job.query.add_values("populations", "Names, and what is part of what", columns, rows)


def _no_numbers(job: Job, series: Series) -> InputError:
    if any(kind.numbers for kind, _ in series.taken()) and not job.table.absent:
        cause = "every sum lacks a row for some of its parts, and so is missing"
        return InputError(
            job.file, cause, "If rows with no births are left out, give --absent zero"
        )
    return InputError(job.file, *NO_NUMBERS)


def enter_numbers(job: Job) -> None:
    for outcome, reason, target, count in job.rows("ledger"):
        job.ledger.numbers[outcome][reason] += count
        if (reason, target) == ("of no age", "births") and count:
            job.ledger.warn(f"{count:,} numbers of births have no age, and are left out")


def describe(job: Job, series: Series, plain: pa.Table, names: Names) -> str:
    last = "year + coalesce(year_span, 1) - 1" if "year_span" in plain.column_names else "year"
    with scratch_connection(len(plain)) as connection:
        select = f"select measure, min(year), max({last}) from plain where value is not null group by all"
        found = connection.register("plain", plain).execute(select).fetchall()
    found = [row for row in found if row[0] in _MEASURES]
    held = [it for it in _MEASURES if any(row[0] == it for row in found)]
    summary = ", ".join(_MEASURES[it] + _unit(series, it) for it in held)
    taken = [(kind, use) for kind, use in series.taken() if use.target in held and kind.numbers]
    is_by_order = any(str(use.birth_order)[0].isdigit() for _, use in taken)
    summary += " by month" if job.is_monthly else " by birth order" * is_by_order
    if len(names) == 1 and (name := next(iter(names.values())).name) not in names:
        summary += f" in {name}"
    clauses = [summary, _extent([year for row in found for year in row[1:3]])]
    if not job.is_monthly:
        spans = list({span_of(kind.step or "") for kind, _ in taken})
        groups = filter(None, age_groups(spans, job.table.open_width))
        ends = [age for it in groups if it.width for age in (it.age, (it.age or 0) + it.width - 1)]
        clauses.append(f"ages {_extent([age or 0 for age in ends])}")
        by_mother = {"births", "exposure", "rate"}.intersection(held)
        clauses += [
            _DEFINITIONS[k.definition] for k, use in series.taken() if use.target in by_mother
        ]
    return "; ".join(dict.fromkeys([*clauses, *job.steps]))


def _unit(series: Series, measure: str) -> str:
    own = [kind for kind, use in series.uses if use.target == measure]
    size = max((kind.per if measure == "rate" else kind.scale) or 1 for kind in own)
    if measure == "rate":
        return " per woman" if size == 1 else f" per {size:,.15g} women"
    return "" if size == 1 else f" in units of {size:,.15g}"


def _extent(numbers: list[int]) -> str:
    low, high = min(numbers, default=0), max(numbers, default=0)
    return f"{low}–{high}" if low < high else str(high)
