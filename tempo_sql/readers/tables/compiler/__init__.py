"""Compiles a recipe to SQL over a file's `cells` or `records`. It knows no language or publisher.

    labelled ─▶ meant ─▶ placed ─▶ numbers ─▶ merged ─▶ figures ─▶ plain table ─▶ gate

Python looks at each distinct label, and SQL at each number. Every cell keeps its `position` up to
`merged`, so that the ledger accounts for it and a message can name it.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from datetime import date
from functools import partial
from itertools import combinations
from textwrap import indent
from typing import Any

import pyarrow as pa
from msgspec.structs import replace

from tempo_sql.errors import InputError
from tempo_sql.readers.digests import Only, digests_of, read_changed
from tempo_sql.readers.facts import Reading, Remark
from tempo_sql.readers.formats.contents import Contents, Sheet
from tempo_sql.readers.plain.reading import read_plain
from tempo_sql.readers.scratch import scratch_connection
from tempo_sql.readers.spellings import name_key, renamer
from tempo_sql.readers.tables.compiler.job import Ledger
from tempo_sql.readers.tables.compiler.tables import Compiled, compile_table
from tempo_sql.readers.tables.folding import listed
from tempo_sql.readers.tables.layout.pages import Page
from tempo_sql.readers.tables.recipes.model import Recipe, Table
from tempo_sql.readers.tables.recipes.patterns import matches
from tempo_sql.readers.tables.refusals import RecipeMismatchError


def read_by_recipe(
    contents: Contents,
    recipe: Recipe,
    stored_digests: Set[str],
    rename: Mapping[str, str],
    opened: Sequence[Page] = (),
) -> Reading:
    """Returns a file's facts and ledger. `opened` are its pages that were looked at already."""
    ledger = Ledger(remarks=[Remark(warning) for warning in recipe.warnings])
    known = {page.name: page for page in opened}
    tables = []
    described: dict[str, list[str]] = {}  # each description, with the single sheets that it is of
    for table in recipe.tables:
        pages = [known.get(sheet.name) or Page.of(sheet) for sheet in _sheets(contents, table)]
        size = sum(page.grid.ids.size for page in pages) + sum(map(len, contents.cubes))
        with scratch_connection(size) as connection:
            tables.append(
                compile_table(connection, contents, pages, table, recipe.populations, ledger)
            )
        sheets = described.setdefault(tables[-1].description, [])
        sheets += [pages[0].name or ""] if len(pages) == 1 < len(contents.sheets) else []
    released_on = next(filter(None, (cube.updated_on for cube in contents.cubes)), None)
    digests = _digests(tables, rename, released_on)
    reading = read_changed(digests, stored_digests, partial(_gated, tables))
    _check_apart(contents.file, tables)
    ledger.remarks += reading.remarks
    _remark_on_sheets(contents, recipe, ledger)
    nested = (f"from (\n{indent(table.query, '    ')}\n)" for table in tables)
    return replace(
        reading,
        description=". ".join(_place(sheets) + text for text, sheets in described.items()),
        default_source=recipe.source,
        names={code: name for table in tables for code, name in table.names.items()},
        credit=recipe.credit,
        released_on=released_on,
        remarks=tuple(dict.fromkeys(ledger.remarks)),
        query=tables[0].query if len(tables) == 1 else "\nunion all by name\n".join(nested),
        ledger=ledger.lines(),
    )


def _digests(
    tables: list[Compiled], rename: Mapping[str, str], released_on: date | None
) -> dict[str, str]:
    """Returns one for each population, over all its tables and spellings. Months are always given whole."""
    renamed = renamer(rename)
    keys = {code: name_key(renamed(code)) for table in tables for code in table.names}
    digests: dict[str, str] = defaultdict(str)
    for table in tables:
        if "month" in table.plain.column_names:
            return {}
        # Absent rows are filled in for the years that the whole table has.
        years = _distinct(table, "measure, year") if table.options.absent == "zero" else ()
        trust = table.trust._replace(guessed=sorted(table.trust.guessed))
        own = digests_of(table.plain, (table.options, trust, sorted(years), rename, released_on))
        for code in sorted(table.names):
            digests[keys[code]] += own[code]
    return {code: digests[key] for code, key in keys.items()}


def _gated(tables: list[Compiled], only: Only) -> Reading:
    readings = [read_plain(it.file, it.plain, it.options, it.trust, only=only) for it in tables]
    return Reading(
        description="",
        facts=[facts for reading in readings for facts in reading.facts],
        remarks=tuple(remark for reading in readings for remark in reading.remarks),
        monthly=_joined([reading.monthly for reading in readings]),
        parts=_joined([reading.parts for reading in readings]),
    )


def _distinct(table: Compiled, columns: str, where: str = "true") -> set[tuple[Any, ...]]:
    with scratch_connection(len(table.plain)) as connection:
        return set(
            connection.from_arrow(table.plain).filter(where).select(columns).distinct().fetchall()
        )


def _place(sheets: list[str]) -> str:
    names = list(dict.fromkeys(sheets))
    return f"sheet{'s' * (len(names) > 1)} {listed(names)}: " if names else ""


def _joined(tables: list[pa.Table | None]) -> pa.Table | None:
    given = [table for table in tables if table is not None]
    return pa.concat_tables(given) if given else None


def _sheets(contents: Contents, table: Table) -> list[Sheet]:
    """A hidden sheet is read only by its own name."""
    if contents.format != "workbook":
        return list(contents.sheets)
    shown = [sheet for sheet in contents.sheets if not sheet.is_hidden]
    chosen = [] if table.sheets else shown
    for pattern in table.sheets:
        offered = shown if "{" in pattern or pattern == "*" else contents.sheets
        own = [sheet for sheet in offered if matches(pattern, sheet.name or "")]
        if not own:
            names = listed((sheet.name or "" for sheet in contents.sheets), 12)
            raise RecipeMismatchError(contents.file, f"it has no sheet {pattern!r} among {names}")
        chosen += own
    return [sheet for sheet in contents.sheets if any(sheet is one for one in chosen)]


def _check_apart(file: str, tables: list[Compiled]) -> None:
    """Tables may share a measure only if they are of different years or populations."""

    def years(table: Compiled) -> set[tuple[Any, ...]]:
        is_monthly = "month" in table.plain.column_names
        return _distinct(table, f"population, year, measure, {is_monthly}", "value is not null")

    for one, other in combinations(map(years, tables) if len(tables) > 1 else (), 2):
        if shared := one & other:
            cause = "has several tables of the same measure for {} in {}".format(*min(shared))
            raise InputError(file, cause, "Choose one with --sheet, or save each on its own")


def _remark_on_sheets(contents: Contents, recipe: Recipe, ledger: Ledger) -> None:
    read = {sheet.name for table in recipe.tables for sheet in _sheets(contents, table)}
    for sheet in contents.sheets:
        is_skipped = any(matches(pattern, sheet.name or "") for pattern in recipe.skipped_sheets)
        if sheet.name not in read and not is_skipped:
            if sheet.is_hidden and not any(table.sheets for table in recipe.tables):
                ledger.warn(f"the hidden sheet {sheet.name!r} is not read")
            elif recipe.skipped_sheets:
                ledger.warn(f"the sheet {sheet.name!r} is not in the recipe, and is not read")
