"""Tells the files that hold a plain table, and opens them.

An office's table may have the columns `year`, `age` and `births` too, with labels in them, and its
`population` may be a count of women. Such a file is left to a recipe.
"""

import csv
import io
import re
from collections.abc import Sequence

import pyarrow as pa

from tempo_sql.config.read_options import ReadOptions, given_options
from tempo_sql.errors import InputError
from tempo_sql.files.text import decode
from tempo_sql.readers.documents import Document
from tempo_sql.readers.facts import Reading
from tempo_sql.readers.plain.columns import MARK, checked_names, without_row_numbers
from tempo_sql.readers.plain.reading import OPTIONS, has_counts_for_codes, read_plain

_FOUND_NOWHERE_ELSE = {
    "age_width",
    "month",
    "women_jan1",
    "women_midyear",
    "women_dec31",
    "parent",
    "total_population",
    "female_births",
    "person_years",
}
_LABELLED = ("year", "month", "age", "birth_order")
_PLAIN_LABEL = re.compile(r"\s*(-?\d*(\.0+)?|unknown|nan)\s*", re.IGNORECASE)
_PLAIN_ORDER = re.compile(r"\s*(\d+\+|all)\s*", re.IGNORECASE)


def read_plain_file(document: Document, options: ReadOptions, has_recipe: bool) -> Reading | None:
    """None for any other file, and for one that the user has said how to read."""
    content = document.content
    is_parquet = content.startswith(b"PAR1")
    is_saved_frame = is_parquet and MARK in content[-65536:]
    if not is_saved_frame and (has_recipe or not given_options(options).keys() <= OPTIONS):
        return None
    table = _parquet(content, is_saved_frame) if is_parquet else _delimited(content)
    if table is None or not (is_saved_frame or _is_plain(table, options)):
        return None
    if not is_parquet:
        table = table.append_column("line", pa.array(range(2, len(table) + 2)))
    return read_plain(document.name, table, options)


def _is_plain(table: pa.Table, options: ReadOptions) -> bool:
    names = table.column_names
    try:
        has_plain_labels = all(
            _PLAIN_LABEL.fullmatch(label)
            or (name == "birth_order" and _PLAIN_ORDER.fullmatch(label))
            for name in _LABELLED
            if name in names
            for label in _labels(table, name)
        )
        if not has_plain_labels or has_counts_for_codes(table):
            return False
        if _FOUND_NOWHERE_ELSE.intersection(names):
            return True
        # Where --population does not choose among codes, a recipe gives it its name and ISO code.
        codes = _labels(table, "population")
        return not options.population or (options.population in codes and len(codes) > 1)
    except pa.ArrowException:  # of a type that has no text
        return False


def _labels(table: pa.Table, name: str) -> list[str]:
    return list(table[name].cast(pa.string()).unique().drop_null().to_pylist())


def _plain_names(given: Sequence[str]) -> list[str] | None:
    try:
        names = checked_names("", without_row_numbers(given))
    except InputError:
        return None
    return names if {"population", *_FOUND_NOWHERE_ELSE}.intersection(names) else None


def _parquet(content: bytes, is_saved_frame: bool) -> pa.Table | None:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        given = file.schema_arrow.names
        names = given if is_saved_frame else _plain_names(given)
        return names and file.read(without_row_numbers(given)).rename_columns(names)
    except (pa.ArrowException, OSError):
        return None  # the reader of formats says what is wrong with it


def _delimited(content: bytes) -> pa.Table | None:
    header = re.split(r"[\r\n]", decode(content[:512]), maxsplit=1)[0]
    delimiter = next((mark for mark in ",;\t|" if mark in header), ",")
    given = [name.strip(' "').lower() for name in header.split(delimiter)]
    # Only a first column with no name is taken for row numbers.
    if not all(given[1:]) or not (names := _plain_names(given)):
        return None
    try:
        rows = list(csv.reader(io.StringIO(decode(content), newline=""), delimiter=delimiter))[1:]
    except csv.Error:
        return None
    rows = [row if any(row) else [""] * len(given) for row in rows]
    if not rows or any(len(row) != len(given) for row in rows):
        return None
    columns = dict(zip(given, zip(*rows, strict=True), strict=True))
    if delimiter != ",":  # as spreadsheets save it where the decimal mark is a comma
        columns |= {n: _with_points(v) for n, v in columns.items() if n != "population"}
    return pa.table({name: columns[name] for name in names})


def _with_points(values: tuple[str, ...]) -> tuple[str, ...]:
    """Unless every comma could as well stand between thousands."""
    is_decimal = any(
        re.fullmatch(r"(0|\d{4,}),\d+|\d+,(\d{1,2}|\d{4,})", value) for value in values
    )
    return tuple(value.replace(",", ".") for value in values) if is_decimal else values
