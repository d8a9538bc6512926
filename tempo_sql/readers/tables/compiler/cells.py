"""Tells what stands in a table's cells besides plain numbers: flags, marks for zero, and strays."""

from collections.abc import Iterable
from typing import NamedTuple

from tempo_sql.readers.formats.grid import Cell
from tempo_sql.readers.formats.numbers import (
    MARKS,
    evident_decimal_mark,
    is_ambiguous,
    parse_number,
    split_flags,
)
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.marks import flags_in, is_symbol
from tempo_sql.readers.tables.query import is_in
from tempo_sql.readers.tables.recipes.model import DASHES, Table

# What a cell has after its number, or in place of one.
_MARK = "if(number is null, text, ltrim(text, '0123456789., '))"


class Numerals(NamedTuple):
    decimal_mark: str
    unsure: list[str]  # such as "1.234", where nothing tells the decimal mark


class Marks(NamedTuple):
    """SQL over a row of `labelled`, except that the last needs only its text."""

    number: str
    flags: str | None
    is_dropped: str
    is_stray: str  # neither a number nor a mark for a missing one
    is_unread_dash: str


def numerals_of(cells: Iterable[Cell], table: Table, declared: str | None = None) -> Numerals:
    """Returns the decimal mark that the format, the recipe or else the cells give."""
    if mark := declared or MARKS.get(table.decimal or ""):
        return Numerals(mark, [])
    texts = {
        cell: split_flags(cell)[0]
        for cell in cells
        if isinstance(cell, str) and not cell.isdecimal()
    }
    if mark := evident_decimal_mark(texts.values()):
        return Numerals(mark, [])
    return Numerals(".", [cell for cell, text in texts.items() if is_ambiguous(text)])


def marks_of(job: Job) -> Marks:
    """Reads one cell with each distinct mark. A cell that is no number is named, and never guessed."""
    table = job.table
    zeros, missing = set(map(fold, table.zero)), set(map(fold, table.missing))
    by_flag: dict[str, list[str]] = {}
    found: dict[str, list[str]] = {"zero": [], "gap": [], "dash": []}
    select = f"select {_MARK} as mark, min(text), count(number) > 0 from labelled"
    select += " where (number is null or try_cast(text as double) is null)"
    for mark, cell, has_number in job.query.rows(
        f"{select} and mark <> '' group by all order by all"
    ):
        text, letters = split_flags(cell)
        for flag in flags_in(letters, table) if letters else ():
            by_flag.setdefault(flag, []).append(mark)
        if has_number:
            continue
        if fold(text) in zeros:
            found["zero"].append(cell)
        elif fold(text) in missing or is_symbol(text):
            found["gap"].append(cell)
            found["dash"] += [cell] * (text in DASHES and fold(text) not in missing)
    number = f"if({is_in('text', found['zero'])}, 0, number)" if found["zero"] else "number"
    if codes := sorted({code for it in missing if (code := parse_number(it, ".")) is not None}):
        number = f"if({is_in('number', codes)}, null, {number})"
    is_dropped = is_in(_MARK, by_flag.pop("drop", ()))
    flags = ", ".join(
        f"if({is_in(_MARK, marks)}, '{flag}', null)" for flag, marks in by_flag.items()
    )
    is_known = is_in("text", found["zero"] + found["gap"])
    is_stray = "text is not null" + f" and not {is_known}" * (is_known != "false")
    is_stray = f"coalesce(abs(number) >= 1e15, {is_stray})"
    return Marks(number, flags or None, is_dropped, is_stray, is_in("text", found["dash"]))
