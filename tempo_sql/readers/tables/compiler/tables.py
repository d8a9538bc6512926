"""Compiles one table of a recipe to a query, and runs that to a plain table."""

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
from tempo_sql.readers.spellings import with_one_spelling
from tempo_sql.readers.tables.compiler import checks, sums
from tempo_sql.readers.tables.compiler.cells import Numerals, marks_of, numerals_of
from tempo_sql.readers.tables.compiler.describing import describe, enter_numbers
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
from tempo_sql.readers.tables.recipes.model import Table
from tempo_sql.readers.tables.recipes.patterns import matches
from tempo_sql.readers.tables.refusals import NO_NUMBERS, RecipeMismatchError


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
