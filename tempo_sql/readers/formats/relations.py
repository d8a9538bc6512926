"""A document's contents as the relations `cells` and `records`, for a query to read."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pyarrow as pa

from tempo_sql.database.connection import Connection
from tempo_sql.readers.formats.contents import Contents
from tempo_sql.readers.formats.cube import Cube, compact
from tempo_sql.readers.formats.grid import Cell, Grid, cell_text
from tempo_sql.readers.formats.numbers import (
    MARKS,
    evident_decimal_mark,
    is_ambiguous,
    is_gap,
    is_number,
    numbers_in,
    split_flags,
    unsure_of_mark,
)

CELLS = pa.schema(
    {
        "sheet": pa.string(),
        "line": pa.int32(),
        "col": pa.int32(),
        "text": pa.string(),
        "number": pa.float64(),
    }
)
_OF_OBSERVATION = ("value", "status", "text", "line", "sheet", "position")


def register_contents(
    connection: Connection, contents: Contents, sql: str, decimal_mark: str | None = None
) -> None:
    """Make those of `cells` and `records` that a query names, and the format has."""
    if "cells" in sql.lower():
        connection.register("cells", cells_of(contents, decimal_mark))
    if "records" in sql.lower() and (records := records_of(contents, decimal_mark)) is not None:
        connection.register("records", records)


def cells_of(contents: Contents, decimal_mark: str | None = None) -> pa.Table:
    """Return one row for each cell that is not empty. A cube is laid out as rows under a header."""
    tables = [grid_cells(sheet.name, sheet.grid, decimal_mark) for sheet in contents.sheets]
    for number, cube in enumerate(contents.cubes, start=1):
        tables += _cube_cells(cube, number)
    return pa.concat_tables(tables) if tables else CELLS.empty_table()


def records_of(contents: Contents, decimal_mark: str | None = None) -> pa.Table | None:
    """Return the rows under their columns' names, or None if there is no one header."""
    if contents.read_table:
        return contents.read_table()
    if contents.cubes:
        tables = [_cube_records(cube, at) for at, cube in enumerate(contents.cubes, start=1)]
        return pa.concat_tables(tables, promote_options="default")
    shown = [sheet for sheet in contents.sheets if not sheet.is_hidden]
    return _grid_records(shown[0].grid, decimal_mark) if len(shown) == 1 else None


def decimal_mark_in(contents: Contents, given: str | None) -> str | None:
    """Return the mark that --decimal names. Without it, refuse numbers that leave the mark open."""
    for sheet in () if given or contents.delimiter == "," else contents.sheets:
        grid = sheet.grid
        for at, cell in () if _evident_mark(grid.cells) else enumerate(grid.cells):
            if isinstance(cell, str) and len(cell) < 15 and is_ambiguous(split_flags(cell)[0]):
                line = grid.lines[(grid.ids == at).any(axis=1)][0]
                raise unsure_of_mark(sheet.file, cell, int(line))
    return MARKS.get(given or "")


def texts_of(cells: Sequence[Cell]) -> pa.Array:
    return pa.array([cell_text(cell) or None for cell in cells], pa.string())


def numbers_of(cells: Sequence[Cell], decimal_mark: str | None) -> pa.Array:
    """Return each cell's number without its flags, by the mark that is given or evident."""
    bare = [split_flags(cell)[0] if isinstance(cell, str) else cell for cell in cells]
    return numbers_in(bare, decimal_mark or _evident_mark(cells) or ".")


def _evident_mark(cells: Sequence[Cell]) -> str | None:
    marked = (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
    return evident_decimal_mark(split_flags(cell)[0] for cell in marked)


def grid_cells(sheet: str | None, grid: Grid, decimal_mark: str | None) -> pa.Table:
    """Return one sheet's rows of `cells`."""
    rows, columns = np.nonzero(grid.ids)
    ids = grid.ids[rows, columns]
    names = pa.repeat(pa.scalar(sheet, pa.string()), len(ids))
    numbers = numbers_of(grid.cells, decimal_mark).take(ids)
    texts = pa.DictionaryArray.from_arrays(
        ids, texts_of(grid.cells)
    )  # each distinct text is held once
    return pa.table(
        [names, grid.lines[rows], columns.astype(np.int32) + 1, texts, numbers], CELLS.names
    )


def _grid_records(grid: Grid, decimal_mark: str | None) -> pa.Table | None:
    """The header is the first row that fills most columns; what stands above it is a title."""
    filled = np.count_nonzero(grid.ids, axis=1)
    if len(filled) < 2:
        return None
    has_no_corner = grid.ids[:100, 0] == 0
    usual = max(np.quantile(filled[:1000], 0.75, method="lower"), min(2, filled.max()))
    header = int((filled[:100] + has_no_corner >= usual).argmax())
    mark = decimal_mark or _evident_mark(grid.cells)
    columns: dict[str, pa.Array] = {}
    for at, name in enumerate(grid.texts(header)):
        used, index = compact(grid.ids[header + 1 :, at], len(grid.cells))
        cells = [grid.cells[cell] for cell in used]
        typed = texts_of(cells) if any(map(_is_text, cells)) else numbers_of(cells, mark)
        columns[_unused(name, columns)] = _narrowed(typed).take(index)
    return pa.table(columns | {_unused("line", columns): grid.lines[header + 1 :]})


def _is_text(cell: Cell) -> bool:
    """A code such as 01 is text, and a sign for a missing number is none."""
    if not isinstance(cell, str) or is_gap(cell):
        return False
    return (cell[0] == "0" and cell[1:2].isdigit()) or not is_number(split_flags(cell)[0])


def _narrowed(column: pa.Array) -> pa.Array:
    """Return whole numbers as integers, and ISO dates as dates."""
    if column.null_count == len(column):
        return column
    try:
        return column.cast(pa.date32() if column.type == pa.string() else pa.int64())
    except pa.ArrowInvalid:
        return column


def dimension_columns(cube: Cube) -> list[str]:
    """Return the column of `records` for each dimension. Its codes stand under that name and " code"."""
    taken = list(_OF_OBSERVATION)
    for dimension in cube.dimensions:
        taken.append(_unused(dimension.name, taken))
    return taken[len(_OF_OBSERVATION) :]


def _unused(name: str, taken: Collection[str]) -> str:
    """SQL does not tell names apart by their case."""
    is_taken = not name or name.lower() in map(str.lower, taken)
    return _unused(f"{name or 'column'}_{len(taken) + 1}", taken) if is_taken else name


def _cube_records(cube: Cube, number: int) -> pa.Table:
    def labels(texts: Sequence[str], index: np.ndarray) -> pa.Array:
        return pa.array([text or None for text in texts], pa.string()).take(index)

    cells = ["0" if cell == "-" and cube.dash_is_zero else cell for cell in cube.cells]
    named = dict(zip(dimension_columns(cube), cube.dimensions, strict=True))
    columns = {name: labels(its.labels, its.index) for name, its in named.items()}
    columns |= {
        f"{name} code": labels(its.codes, its.index) for name, its in named.items() if its.codes
    }
    columns["value"] = numbers_of(cells, cube.decimal_mark).take(cube.cell_index)
    status = cube.status
    columns["status"] = (
        labels(status.labels, status.index) if status else pa.nulls(len(cube), pa.string())
    )
    columns["text"] = texts_of(cube.cells).take(cube.cell_index)
    columns["line"] = pa.array(cube.lines, mask=cube.lines == 0)
    columns["sheet"] = pa.repeat(str(number), len(cube))
    columns["position"] = pa.array(np.arange(1, len(cube) + 1))
    return pa.table(columns)


def _cube_cells(cube: Cube, number: int) -> Iterator[pa.Table]:
    records = _cube_records(cube, number).drop_columns(list(_OF_OBSERVATION[2:]))
    size = len(records) + 1
    for at, (name, column) in enumerate(zip(records.column_names, records.columns, strict=True), 1):
        texts = pa.chunked_array([[name], *column.cast(pa.string()).chunks])
        numbers = (
            pa.chunked_array([pa.nulls(1, pa.float64()), *column.chunks])
            if name == "value"
            else pa.nulls(size)
        )
        cells = [
            pa.repeat(str(number), size),
            np.arange(1, size + 1),
            np.full(size, at),
            texts,
            numbers,
        ]
        yield pa.table(cells, CELLS.names).cast(CELLS).filter(texts.is_valid())
