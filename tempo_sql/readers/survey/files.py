"""The wanted columns of a file with a header, in any format, read a part at a time."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path

import numpy as np
import pyarrow as pa

from tempo_sql.config.analysis_options import AnalysisOptions
from tempo_sql.errors import InputError, RecordError
from tempo_sql.files.text import decode
from tempo_sql.readers.documents import Document, documents_in
from tempo_sql.readers.failed_downloads import refuse_failed_download
from tempo_sql.readers.formats.delimited import delimited_rows, find_delimiter
from tempo_sql.readers.formats.grid import cell_text
from tempo_sql.readers.formats.parquet import is_parquet, reading_parquet
from tempo_sql.readers.formats.workbook import Workbook, is_workbook
from tempo_sql.readers.survey import stata_spss
from tempo_sql.readers.survey.account import listed
from tempo_sql.readers.survey.looks import looks_of
from tempo_sql.readers.survey.table import Table, as_text
from tempo_sql.readers.tables.labels import choose_code_page
from tempo_sql.solvers.arrays import Ints

Choose = Callable[[Sequence[str]], list[str]]  # from a header, the columns to read
Rows = Iterator[tuple[int, list[str]]]

_TABLE_SUFFIXES = {".csv", ".dta", ".parquet", ".sav", ".tsv", ".xls", ".xlsx", ".zsav"}
_NAME_THE_COLUMNS = (
    "Put the names in its first line. Read a file of fixed widths with its setup file, and save it "
    "as CSV, Stata or SPSS"
)
_FIELD_OF_A_RECORD = re.compile(r"^\W*\d|\d\W+\d{3}|\d{3}\W+\d|\d{9}")  # a date or a number
_HEADER_WITHIN = 30
_ROWS_AT_ONCE = 5_000
_GLIMPSE = 500  # rows, whose values show what a column is


def read_table(path: str | Document, choose: Choose, options: AnalysisOptions) -> Table:
    document = _only_document(path) if isinstance(path, str) else path
    refuse_failed_download(document)
    file, content = document.name, document.content
    if is_parquet(content):
        table = _parquet(document, choose)
    elif stata_spss.format_of(content):
        table = stata_spss.read(document, choose, options.encoding)
    elif is_workbook(content):
        table = _sheet(document, choose, options.sheet)
    else:
        code_page = choose_code_page(file, content, options.encoding)
        text = decode(content, code_page)
        del document, content  # else a large file is held twice beside its columns
        table = _text(file, text, choose)
        if code_page and not options.encoding:
            note = f"Read {file} as {code_page}. If its letters look wrong, give --encoding."
            table = replace(table, notes=(note, *table.notes))
    if not len(table):
        raise InputError(file, "has no rows under its header", "Check the file")
    mark = {"point": ".", "comma": ",", None: None}[options.decimal]
    return replace(table, decimal=table.decimal or mark)


def _only_document(path: str) -> Document:
    documents = list(documents_in(Path(path)))
    tables = [d for d in documents if Path(d.name).suffix.lower() in _TABLE_SUFFIXES] or documents
    if len(tables) != 1:
        raise InputError(path, f"holds {len(tables)} tables", "Name the one file to read")
    return tables[0]


def _parquet(document: Document, choose: Choose) -> Table:
    with reading_parquet(document.name, document.content) as source:
        header = source.schema_arrow.names
        glimpse = next(source.iter_batches(_GLIMPSE), pa.record_batch({})).to_pydict()
        looks = looks_of(
            header, {name: set(map(str, filter(None, v))) for name, v in glimpse.items()}
        )
        parts: dict[str, list[pa.Array]] = {
            name: [] for name in _chosen(document.name, header, choose, looks)
        }
        for batch in source.iter_batches(columns=list(parts)):
            for name, column in parts.items():
                column.append(as_text(batch[name]))
        lines = np.arange(source.metadata.num_rows) + 2
    return Table(document.name, header, _joined(parts), lines, decimal=".", looks=looks)


def _sheet(document: Document, choose: Choose, wanted: str | None) -> Table:
    book = Workbook(document.name, document.content)
    tables = []
    for sheet in [book.find_sheet(wanted)] if wanted else book.sheet_names:
        file = f"{document.name}, sheet {sheet}" if len(book.sheet_names) > 1 else document.name
        rows = ((line, list(map(cell_text, row))) for line, row in book.rows(sheet))
        table = _collect(file, rows, choose, is_text=False)
        tables.append(replace(table, usual_decimal=".", options=("sheet", "decimal")))
    filled = [table for table in tables if len(table) and len(table.columns) > 2] or tables[:1]
    if len(filled) != 1:
        remedy = f"Give --sheet one of: {', '.join(book.sheet_names)}"
        raise InputError(document.name, f"has tables on {len(filled)} sheets", remedy)
    return filled[0]


def _text(file: str, text: str, choose: Choose) -> Table:
    if "\0" in text[:4000]:
        remedy = "Give it as CSV, xlsx, Parquet, or a Stata or SPSS file"
        raise InputError(file, "is not a table in a known format", remedy)
    delimiter = _delimiter(file, text, choose)
    table = _collect(file, delimited_rows(file, text, delimiter), choose, is_text=True)
    usual = "." if delimiter == "," else None
    return replace(table, usual_decimal=usual, options=("encoding", "decimal"))


def _delimiter(file: str, text: str, choose: Choose) -> str:
    """The one that sets known names apart, since a table of dates may have no numbers to show it."""
    lines = text[:200_000].splitlines()[:_HEADER_WITHIN]
    counts = {
        mark: max(len(choose([name.strip('" ') for name in line.split(mark)])) for line in lines)
        for mark in ",;\t|"
    }
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] > 2 else find_delimiter(text)


def _collect(file: str, rows: Rows, choose: Choose, *, is_text: bool) -> Table:
    top = list(islice((row for row in rows if "".join(row[1]).strip()), _HEADER_WITHIN))
    names = [[name.strip() for name in row] for _, row in top] or [[]]
    start = max(range(len(names)), key=lambda row: _header_score(names[row], choose))
    header = names[start]
    while header and not header[-1]:
        header.pop()
    if len(choose(header)) < 3 and any(map(_FIELD_OF_A_RECORD.search, header)):
        raise RecordError(file, "has no header that names its columns", _NAME_THE_COLUMNS)
    passed_over = [line for line, _ in top[:start]]
    body = _data_rows(file, chain(top[start + 1 :], rows), header, is_text, passed_over)
    first = list(islice(body, _GLIMPSE))
    glimpse = zip(header, zip(*(row for _, row in first), strict=False), strict=False)
    looks, body = looks_of(header, {name: {*texts} for name, texts in glimpse}), chain(first, body)
    columns, lines = _columns(body, header, _chosen(file, header, choose, looks))
    table = Table(file, header, columns, lines, looks=looks)
    where = f"{Path(file).name}, lines {listed(list(map(str, passed_over)), 10)}"
    note = f"Passed over titles, notes or repeated headers: {where}."
    return replace(table, notes=(note,)) if passed_over else table


def _columns(
    body: Rows, header: list[str], chosen: list[str]
) -> tuple[dict[str, pa.ChunkedArray], Ints]:
    """Fields are kept in one flat list, since a tuple for each row keeps the garbage collector busy."""
    parts: dict[str, list[pa.Array]] = {name: [] for name in chosen}
    pick = itemgetter(0, 0, *map(header.index, parts))  # two more, so that it always gives a tuple
    lines, width = array("q"), len(parts) + 2
    while True:
        fields: list[str] = []
        for line, row in islice(body, _ROWS_AT_ONCE):
            lines.append(line)
            fields += pick(row)
        if not fields:
            return _joined(parts), np.array(lines, np.int64)
        for place, column in enumerate(parts.values(), 2):
            column.append(as_text(pa.array(fields[place::width], pa.string())))


def _header_score(names: list[str], choose: Choose) -> tuple[int, int]:
    return len(choose(names)), sum(map(bool, names))


def _data_rows(
    file: str,
    rows: Iterable[tuple[int, list[str]]],
    header: list[str],
    is_text: bool,
    passed_over: list[int],
) -> Rows:
    """The rows, less the header where it is repeated, and less notes: words in the first field alone."""
    width = len(header)
    for line, row in rows:
        # Few rows lack a second field, so most skip the dearer tests.
        if len(row) < 2 or not row[1].strip():
            if not "".join(row).strip():
                continue
            if not any(row[1:]) and re.match(r"#|.*[^\W\d][ :]", row[0]):
                passed_over.append(line)
                continue
        if row[0] == header[0] and row[:width] == header:
            passed_over.append(line)
            continue
        if is_text and len(row) != width and (len(row) < width or "".join(row[width:]).strip()):
            cause = f"has {len(row)} fields, but the header has {width}"
            raise InputError(file, cause, "Mend the line; the file may be cut off", line=line)
        yield line, row


def _chosen(file: str, header: Sequence[str], choose: Choose, more: Iterable[str]) -> list[str]:
    chosen = choose(header)
    for name in chosen:
        if header.count(name) > 1:
            raise InputError(file, f"has two columns named '{name}'", "Rename one")
    return [*chosen, *more]


def _joined(parts: dict[str, list[pa.Array]]) -> dict[str, pa.ChunkedArray]:
    return {name: pa.chunked_array(column, pa.string()) for name, column in parts.items()}
