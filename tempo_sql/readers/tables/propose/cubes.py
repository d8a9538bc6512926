"""A table's `labelled` rows as a cube, in which the proposer looks at each distinct label once."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from tempo_sql.readers.formats.contents import Contents
from tempo_sql.readers.formats.cube import Cube, Dimension
from tempo_sql.readers.formats.grid import Ints, cell_text
from tempo_sql.readers.scratch import scratch_connection
from tempo_sql.readers.tables.layout.areas import Area
from tempo_sql.readers.tables.layout.labelled import POSITION, label_cells
from tempo_sql.readers.tables.query import Query
from tempo_sql.readers.tables.recipes.model import Table


def cube_of(contents: Contents, areas: Sequence[Area], table: Table) -> Cube:
    """Returns the areas' numbers with every label that a recipe could give a role."""
    with scratch_connection(sum(area.page.grid.ids.size for area in areas)) as connection:
        query = Query(connection)
        columns = label_cells(query, contents, areas, table)
        rows = query.table(f"select *, {POSITION} as position from labelled")
    order = np.argsort(rows["position"].to_numpy(), kind="stable")

    def encoded(column: pa.ChunkedArray) -> tuple[list[str], Ints]:
        found = column.combine_chunks().take(order).dictionary_encode(null_encoding="encode")
        return [text or "" for text in found.dictionary.to_pylist()], found.indices.to_numpy()

    dimensions = {}
    for name, column in columns.items():
        texts, index = encoded(rows[column.sql])
        labels, codes = column.labels_and_codes(texts)
        dimensions[name] = Dimension(name, labels, index, codes, column.alias, column.place)
    status = dimensions.pop("marks", None)
    texts, index = encoded(rows["text"])
    written = {cell_text(cell): cell for area in areas for cell in area.cells}
    return Cube(
        areas[0].page.file if len({area.page.file for area in areas}) == 1 else contents.file,
        areas[0].title,
        tuple(dimensions.values()),
        cells=[written.get(text, text) for text in texts],
        cell_index=index,
        lines=rows["line"].to_numpy()[order],
        columns=rows["col"].to_numpy()[order],
        status=status,
        notes=tuple(note for area in areas for note in area.notes),
    )
