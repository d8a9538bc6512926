"""Opens a survey's file by the shared formats, and reads only the columns that are wanted."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tempo_sql.config.analysis_options import AnalysisOptions
from tempo_sql.database.connection import Connection
from tempo_sql.database.quoting import literal
from tempo_sql.errors import InputError, RecordError
from tempo_sql.readers.documents import Document, documents_in
from tempo_sql.readers.failed_downloads import refuse_failed_download
from tempo_sql.readers.formats.contents import contents_of
from tempo_sql.readers.formats.delimited import delimited_grid, find_delimiter, read_delimited
from tempo_sql.readers.formats.encodings import text_of
from tempo_sql.readers.formats.grid import Grid, cell_text
from tempo_sql.readers.formats.parquet import is_parquet, reading_parquet
from tempo_sql.readers.formats.stata_spss import LabelledFile, is_labelled
from tempo_sql.readers.formats.workbook import is_workbook
from tempo_sql.readers.survey.account import listed
from tempo_sql.readers.survey.column_detection import looks_of
from tempo_sql.readers.survey.records import Records
from tempo_sql.regexes import regex

Choose = Callable[[Sequence[str]], list[str]]  # from a header, the columns to read
# From positions: those columns, and each row's line and number of fields.
Read = Callable[[Sequence[int]], tuple[list[Any], Any, Any]]

_TABLE_SUFFIXES = {".csv", ".dta", ".parquet", ".sav", ".tsv", ".xls", ".xlsx", ".zsav"}
_FIELD_OF_A_RECORD = regex(r"^\W*\d|\d\W+\d{3}|\d{3}\W+\d|\d{9}")  # a date or a number
_HEADER_WITHIN = 30
_GLIMPSE = 500  # rows, whose values show what a column is


def only_document(path: str) -> Document:
    documents = list(documents_in(Path(path)))
    tables = [d for d in documents if Path(d.name).suffix.lower() in _TABLE_SUFFIXES] or documents
    if len(tables) != 1:
        raise RecordError(path, f"holds {len(tables)} tables", "Name the one file to read")
    return tables[0]


def read_records(
    connection: Connection, document: Document, choose: Choose, options: AnalysisOptions
) -> Records:
    refuse_failed_download(document)
    if is_parquet(document.content):
        records = _parquet(connection, document, choose)
    elif is_labelled(document.content):
        records = _labelled(connection, document, choose, options.encoding)
    elif is_workbook(document.content):
        records = _sheet(connection, document, choose, options.sheet)
    else:
        records = _text(connection, document, choose, options.encoding)
    if not records.header:
        remedy = (
            "Put the names in its first line. Read a file of fixed widths with its setup file, and "
            "save it as CSV, Stata or SPSS"
        )
        raise RecordError(document.name, "has no header that names its columns", remedy)
    if not records.count():
        raise RecordError(document.name, "has no rows under its header", "Check the file")
    mark = {"point": ".", "comma": ",", None: None}[options.decimal]
    return replace(records, decimal=records.decimal or mark)


def _parquet(connection: Connection, document: Document, choose: Choose) -> Records:
    with reading_parquet(document.name, document.content) as source:
        header = source.schema_arrow.names
        glimpse = next(source.iter_batches(_GLIMPSE), pa.record_batch({})).to_pydict()
        looks = looks_of(
            header, {name: set(map(str, filter(None, v))) for name, v in glimpse.items()}
        )
        names = _chosen(document.name, header, choose, looks)
        columns = {name: _as_text(source.read([name])[name]) for name in names}
        lines = np.arange(source.metadata.num_rows) + 2
    return Records.of(connection, document.name, header, lines, columns, decimal=".", looks=looks)


def _labelled(
    connection: Connection, document: Document, choose: Choose, encoding: str | None
) -> Records:
    file = LabelledFile(document.name, document.content, encoding)
    labels = {name: codes.values() for name, codes in file.labels.items()}
    looks = looks_of(file.header, labels, file.titles)
    table, missing = file.read(
        _chosen(document.name, file.header, choose, looks) or file.header[:1]
    )
    columns = {name: _as_text(table[name]) for name in table.column_names}
    records = Records.of(connection, document.name, file.header, np.arange(len(table)) + 1, columns)
    return replace(
        records,
        decimal=".",
        labels=file.labels,
        declared_missing=missing,
        looks=looks,
        options=["encoding"],
    )


def _sheet(
    connection: Connection, document: Document, choose: Choose, wanted: str | None
) -> Records:
    book, tables = contents_of(document.name, document.content), []
    for sheet in [book.sheet(wanted)] if wanted else book.sheets:
        file, grid = sheet.file, sheet.grid

        def read(positions: Sequence[int], grid: Grid = grid) -> tuple[list[Any], Any, None]:
            texts = pa.array(map(cell_text, grid.cells), pa.string())
            return [texts.take(grid.ids[:, at]) for at in positions], grid.lines, None

        if len(grid.ids):
            tables.append(_under_header(connection, file, grid, choose, read))
    filled = [table for table in tables if len(table.distinct) > 2 and table.count()] or tables[:1]
    if len(filled) != 1:
        remedy = f"Give --sheet one of: {', '.join(sheet.name or '' for sheet in book.sheets)}"
        raise RecordError(document.name, f"has tables on {len(filled)} sheets", remedy)
    return replace(filled[0], usual_decimal=".", options=["sheet", "decimal"])


def _text(
    connection: Connection, document: Document, choose: Choose, encoding: str | None
) -> Records:
    file = document.name
    text, code_page = text_of(file, document.content, encoding)
    if "\0" in text[:4000]:
        remedy = "Give it as CSV, xlsx, Parquet, or a Stata or SPSS file"
        raise RecordError(file, "is not a table in a known format", remedy)
    top = _first_rows(text)
    delimiter = find_delimiter(top)

    def read(positions: Sequence[int]) -> tuple[list[Any], Any, Any]:
        fields = read_delimited(file, text, delimiter, positions)
        return fields.columns, fields.lines, fields.widths

    records = _under_header(connection, file, delimited_grid(file, top, delimiter), choose, read)
    notes = list(records.notes)
    if code_page and not encoding:
        notes.insert(0, f"Read {file} as {code_page}. If its letters look wrong, give --encoding.")
    usual = "." if delimiter == "," else None
    return replace(records, notes=notes, usual_decimal=usual, options=["encoding", "decimal"])


def _first_rows(text: str) -> str:
    """Returns the start, to the end of a line that is not within quotation marks."""
    quotes = 0
    for number, line in enumerate(re.finditer(r"[^\r\n]+", text)):
        quotes += line[0].count('"')
        if number > 2 * _GLIMPSE or (number > _GLIMPSE and quotes % 2 == 0):
            return text[: line.end()]
    return text


def _under_header(
    connection: Connection, file: str, top: Grid, choose: Choose, read: Read
) -> Records:
    """Takes for the header the row near the top that has most known names."""
    rows = [top.texts(row) for row in range(min(len(top.ids), _HEADER_WITHIN))] or [[]]
    start = max(
        range(len(rows)), key=lambda row: (len(choose(rows[row])), sum(map(bool, rows[row])))
    )
    header = rows[start]
    while header and not header[-1]:
        header.pop()
    if not header or (len(choose(header)) < 3 and any(map(_FIELD_OF_A_RECORD.search, header))):
        # Its fields must not be shown as the names of columns.
        return Records.of(connection, file, [], np.zeros(0, np.int32), {})
    texts, glimpse = [*map(cell_text, top.cells)], top.ids[start + 1 :][:_GLIMPSE].T
    looks = looks_of(
        header,
        {
            n: {texts[at] for at in set(ids.tolist())}
            for n, ids in zip(header, glimpse, strict=False)
        },
    )
    names = _chosen(file, header, choose, looks)
    positions = sorted({*range(min(len(header), 2)), *map(header.index, names)})
    fields, lines, widths = read(positions)
    columns = {at: _as_text(fields.pop(0)) for at in positions}
    is_data, notes = _data_rows(
        connection, [header[at] for at in columns], [*columns.values()], lines
    )
    is_data &= lines > top.lines[start]
    if widths is not None:
        _refuse_ragged(file, len(header), is_data, lines, widths, read)
    kept = {name: columns[header.index(name)].filter(is_data) for name in names}
    records = Records.of(connection, file, header, lines[is_data], kept, looks=looks)
    if passed_over := [*top.lines[:start], *(line for line in notes if line > top.lines[start])]:
        where = f"{Path(file).name}, lines {listed(list(map(str, passed_over)), 10)}"
        return replace(records, notes=[f"Passed over titles, notes or repeated headers: {where}."])
    return records


def _data_rows(
    connection: Connection, header: Sequence[str], columns: Sequence[pa.Array], lines: Any
) -> tuple[Any, list[int]]:
    """Returns which rows hold data, and the lines of repeated headers and of words in the first field."""
    names = [f"field{at}" for at in range(len(columns))]
    is_alone = " and ".join(["true", *(f"{name} = ''" for name in names[1:])])
    is_header = " and ".join(
        f"{n} = {literal(text)}" for n, text in zip(names, header, strict=True)
    )
    connection.register("fields", pa.table([lines, *columns], ["line", *names]))
    others = connection.execute(
        rf"""select line, field0 = '' and {is_alone} as is_empty from fields
        where ({is_alone} and regexp_matches(field0, '^($|#|.*\pL[ :])')) or ({is_header})
        order by line"""
    ).fetchall()
    connection.unregister("fields")
    return ~np.isin(lines, [line for line, _ in others]), [
        line for line, is_empty in others if not is_empty
    ]


def _refuse_ragged(
    file: str, width: int, is_data: Any, lines: Any, widths: Any, read: Read
) -> None:
    is_wrong = is_data & (widths < width)
    if (is_data & (widths > width)).any():
        for column in read(range(width, widths.max()))[0]:
            is_wrong |= is_data & np.asarray(pc.not_equal(_as_text(column), ""))
    if is_wrong.any():
        cause = f"has {widths[is_wrong.argmax()]} fields, but the header has {width}"
        line = int(lines[is_wrong.argmax()])
        raise RecordError(file, cause, "Mend the line; the file may be cut off", line=line)


def _chosen(file: str, header: Sequence[str], choose: Choose, more: Iterable[str]) -> list[str]:
    chosen = choose(header)
    for name in chosen:
        if header.count(name) > 1:
            raise InputError(file, f"has two columns named '{name}'", "Rename one")
    return list(dict.fromkeys([*chosen, *more]))


def _as_text(column: Any) -> pa.Array:
    """Returns a column as the trimmed text that a CSV file would hold, each distinct text once."""
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), pa.scalar(None, column.type), column)
    texts = pc.fill_null(column.cast(pa.string()), "")
    return pc.utf8_trim(texts, " \t\r\n\u00a0\u200b\ufeff").dictionary_encode()
