"""The step `lines` straight from a grid, which has each line's labels side by side already.

Taking them apart into `cells`, for SQL to put together again, took a third of a large table's time.
"""

from collections.abc import Iterable, Mapping
from itertools import groupby

import numpy as np
import pyarrow as pa
from msgspec.structs import replace

from tempo_sql.readers.formats.contents import Sheet
from tempo_sql.readers.formats.relations import grid_cells, texts_of
from tempo_sql.readers.tables.layout.areas import Area


def label_lines(blocks: Mapping[int, Area], names: Mapping[int, str]) -> pa.Table:
    """Returns the lines of areas of one shape, with the labels in the columns that are named."""
    tables = []
    for page, numbers in groupby(blocks, key=lambda block: blocks[block].page):
        own = {block: blocks[block].rows for block in numbers}
        rows = np.concatenate([np.arange(its.start, its.stop) for its in own.values()])
        shift = 0 if page.shifts is None else page.shifts[rows]
        texts = texts_of(page.grid.cells)
        columns = {
            "block": np.repeat(np.array(list(own), np.int32), list(map(len, own.values()))),
            "sheet": pa.repeat(pa.scalar(page.name, pa.string()), len(rows)),
            "line": page.grid.lines[rows],
        }
        for col, name in names.items():
            ids = page.grid.ids[rows, col - 1 - shift]
            columns[name] = pa.DictionaryArray.from_arrays(ids, texts)
        tables.append(pa.table(columns))
    return pa.concat_tables(tables)


def other_cells(sheet: Sheet, areas: Iterable[Area], decimal_mark: str) -> pa.Table:
    """Returns a sheet's `cells`, less the labels that `label_lines` gives for these areas."""
    grid, ids = sheet.grid, sheet.grid.ids.copy(order="K")
    for area in areas:
        if area.page.name == sheet.name and area.rows:
            first, last = grid.lines.searchsorted(
                area.page.grid.lines[[area.rows[0], area.rows[-1]]]
            )
            ids[
                first : last + 1, [col - 1 for col, _ in area.shape.labels if col <= ids.shape[1]]
            ] = 0
    return grid_cells(sheet.name, replace(grid, ids=ids), decimal_mark)
