"""Text whose fields are set apart by tabs, semicolons, bars or commas (RFC 4180 quoting)."""

import csv
import io
import re
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from msgspec import Struct

from tempo_sql.database.quoting import literal
from tempo_sql.errors import RecordError
from tempo_sql.readers.formats.grid import MAX_COLUMNS, Grid, Ints, check_size, grid_of_columns
from tempo_sql.readers.formats.numbers import is_number
from tempo_sql.readers.scratch import ROWS_AT_A_TIME, as_array, scratch_connection
from tempo_sql.regexes import regex

# A comma comes last: it also stands within the numbers and labels of the other dialects.
_DELIMITERS = "\t;|,"
_DECLARED = regex(r'"?sep ?= ?(.)"?[,;\t]*(?:\r?\n|\r)', re.IGNORECASE)
_DATE_OR_GAP = regex(r"\d+([-/.]\d+){1,2}|:|\.\.")
_DOUBLED_RETURN = regex(r"\r\r\n")
_EMPTY_LINE = regex(r"\n(?=\n)")
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_ROWS = 300
_FIRST_ROWS = 30
_LONGEST_ROW = 1 << 20  # in bytes
_TEXTS = pa.dictionary(pa.int32(), pa.string())
# Within a field, this shows rows of numbers rather than a label or a note of several lines.
_SWALLOWED_ROWS = r"\d\n+[^\n]*[,;\t|]\d+(\n|$)"


class Fields(Struct, frozen=True):
    """A text's rows, empty lines among them, as columns."""

    columns: list[pa.ChunkedArray]  # NULL where a row ends sooner
    lines: Ints  # on which each row starts
    widths: Ints  # each row's number of fields


def find_delimiter(text: str) -> str:
    """Return the delimiter that Excel's `sep=` line names, else the one that sets figures apart.

    DuckDB's sniffer goes by the widths of rows, which titles, notes and packed labels mislead.
    """
    if declared := _DECLARED.match(text):
        return declared[1]
    sample = text[:_SAMPLE_CHARACTERS]
    support = {delimiter: _rows_with_numbers(sample, delimiter) for delimiter in _DELIMITERS}
    best = max(support.values())
    if best == 0:
        lines = sample.splitlines()
        return max(_DELIMITERS, key=lambda mark: sum(mark in line for line in lines))
    return next(delimiter for delimiter in _DELIMITERS if 2 * support[delimiter] > best)


def delimited_grid(file: str, text: str, delimiter: str) -> Grid:
    fields = read_delimited(file, text, delimiter)
    grid = grid_of_columns(file, fields.columns, fields.lines, fields.widths)
    if _lacks_corner(grid):
        grid.ids[0] = np.roll(grid.ids[0], 1)
        grid.widths[0] += 1
    return grid


def read_delimited(
    file: str, text: str, delimiter: str, positions: Sequence[int] | None = None
) -> Fields:
    """Return all columns, or those at `positions`, counted from 0."""
    if "\r" in text:
        text = _DOUBLED_RETURN.sub("\n", text)
    first_line = 1
    if declared := _DECLARED.match(text):
        text, first_line = text[declared.end() :], 2
    text = text.replace("\0", "\ufffd")
    if positions is None and (columns := _rectangle(text, delimiter)):
        count = len(columns[0])
        lines = np.arange(first_line, first_line + count, dtype=np.int32)
        return Fields(columns, lines, np.full(count, len(columns), np.int32))
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # DuckDB passes over an empty line, and it must be counted.
    text = _EMPTY_LINE.sub("\n ", " " * text.startswith("\n") + text)
    width = 1 + max(line.count(delimiter) for line in text[:_SAMPLE_CHARACTERS].split("\n"))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "text")
        copy.write_bytes(text.encode(errors="replace"))
        while True:
            check_size(file, cells=0, columns=width)
            table = _parsed(file, text, partial(_query, copy, delimiter, width + 1, positions))
            if (pc.max(table["width"]).as_py() or 0) <= width:
                break
            width *= 2  # a later row is longer than the first ones
    widths = table["width"].to_numpy()
    lines = np.arange(first_line, first_line + len(table), dtype=np.int32)
    if "breaks" in table.column_names:
        breaks = table["breaks"].to_numpy()
        lines += np.cumsum(breaks, dtype=np.int32) - breaks
        is_open = table["swallows_rows"].to_numpy() | (breaks > _SAMPLE_ROWS)
        if is_open.any():
            raise _unclosed(file, int(lines[is_open.argmax()]))
    columns = [table[name] for name in table.column_names if name.startswith("field")]
    return Fields(columns if positions else columns[: widths.max(initial=1)], lines, widths)


def _rectangle(text: str, delimiter: str) -> list[pa.ChunkedArray] | None:
    """Return the columns, if all rows are equally long and quotation marks only enclose whole fields.

    Arrow cuts such a text, as most large ones are, into dictionaries in half of DuckDB's time.
    """
    names = [str(at) for at in range(1 + text.count(delimiter, 0, text.find("\n")))]
    if len(names) > MAX_COLUMNS:
        return None
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(text.encode(errors="replace")),
            pyarrow.csv.ReadOptions(
                use_threads=len(text) > _LONGEST_ROW,
                block_size=_LONGEST_ROW // 2,
                column_names=names,
            ),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, quote_char=False, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, _TEXTS), check_utf8=False),
        )
    except ValueError:
        return None
    columns = []
    for column in map(as_array, table.columns):
        texts = column.dictionary
        if '"' in text:
            if not pc.all(pc.match_substring_regex(texts, '^([^"]*|"[^"]*")$')).as_py():
                return None
            texts = pc.ascii_trim(texts, '"')
        columns.append(pa.chunked_array([pa.DictionaryArray.from_arrays(column.indices, texts)]))
    return columns


def _parsed(file: str, text: str, query: Callable[[bool], str]) -> pa.Table:
    """Fields that span lines are rare, and only one thread can read them."""
    has_quotes = '"' in text
    with scratch_connection(len(text) // 50) as connection:
        if has_quotes:
            with suppress(duckdb.Error):
                table = connection.sql(query(False)).to_arrow_table(ROWS_AT_A_TIME)
                if len(table) == text.count("\n") + (not text.endswith("\n")):
                    return table
        try:
            return connection.sql(query(has_quotes)).to_arrow_table(ROWS_AT_A_TIME)
        except (duckdb.InvalidInputException, duckdb.NotImplementedException) as error:
            line = re.search(r"on Line: (\d+)", str(error))
            raise _unclosed(file, int(line[1]) if line else None) from None


def _query(
    copy: Path, delimiter: str, width: int, positions: Sequence[int] | None, spans_lines: bool
) -> str:
    """The last of `width` columns only shows that a row is longer than the others allow."""
    names = [f"c{at}" for at in range(width)]
    row = f"concat_ws(' ', {', '.join(names)})"
    spans = f"""
        if(contains({row}, chr(10)), len(string_split({row}, chr(10))) - 1, 0)::integer as breaks,
        breaks > 0 and regexp_matches({row}, {literal(_SWALLOWED_ROWS)}) as swallows_rows,"""
    absent = " ".join(f"when {name} is null then {at}" for at, name in enumerate(names))
    chosen = [names[at] if at < width else "null::varchar" for at in positions or range(width - 1)]
    return f"""
        select
            (case {absent} else {width} end)::integer as width, {spans * spans_lines}
            {", ".join(f"{name} as field{at}" for at, name in enumerate(chosen))}
        from read_csv(
            {literal(str(copy))}, auto_detect = false, header = false, delim = {literal(delimiter)},
            quote = '"', escape = '"', new_line = '\\n', nullstr = chr(0), null_padding = true,
            strict_mode = false, parallel = {not spans_lines}, max_line_size = {_LONGEST_ROW},
            buffer_size = {4 * _LONGEST_ROW}, columns = {dict.fromkeys(names, "varchar")}
        )"""


def _unclosed(file: str, line: int | None) -> RecordError:
    cause = "a field does not end: a quotation mark is left open, or this is not text"
    return RecordError(file, cause, "Mend the line, or download it again", line=line)


def _lacks_corner(grid: Grid) -> bool:
    """R writes no header over its rows' names. A stray delimiter makes rows longer too."""
    widths = grid.widths[:_FIRST_ROWS]
    if len(widths) < 4 or (widths[1:] != widths[0] + 1).any():
        return False
    are_counted = all(grid.text(row, 0) == str(row) for row in range(1, len(widths)))
    is_all_years = all(re.fullmatch(r"X?\d{4}", name) for name in grid.texts(0)[: widths[0]])
    return bool(grid.ids[1:_FIRST_ROWS, widths[0]].any()) and (are_counted or is_all_years)


def _rows_with_numbers(sample: str, delimiter: str) -> int:
    rows = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
    found = 0
    with suppress(csv.Error):  # what was read so far decides; reading the rows reports the fault
        for row in islice(rows, _SAMPLE_ROWS):
            found += len(row) > 1 and any(_is_figure(field.strip()) for field in row)
    return found


def _is_figure(field: str) -> bool:
    return bool(_DATE_OR_GAP.fullmatch(field)) or is_number(field)
