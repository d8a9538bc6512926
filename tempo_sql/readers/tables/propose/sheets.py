"""A document's tables as drafts. Sheets that are laid out and titled alike are one table."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from msgspec.structs import replace

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.formats.contents import Contents
from tempo_sql.readers.formats.cube import Cube, Dimension, stack
from tempo_sql.readers.formats.grid import Ints, cell_text
from tempo_sql.readers.scratch import scratch_connection
from tempo_sql.readers.tables.folding import listed
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import reads_as_age
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.orders import reads_as_order
from tempo_sql.readers.tables.layout.areas import Area, find_areas
from tempo_sql.readers.tables.layout.labelled import POSITION, label_cells
from tempo_sql.readers.tables.layout.pages import UNWRITTEN, Page
from tempo_sql.readers.tables.propose.draft import MOST_LABELS, Draft
from tempo_sql.readers.tables.propose.glossing import draft_of, subject
from tempo_sql.readers.tables.propose.layout import UNDECIDED, Layout, find_layout
from tempo_sql.readers.tables.propose.publishers import Clues, Publisher
from tempo_sql.readers.tables.propose.writing import general
from tempo_sql.readers.tables.query import Query
from tempo_sql.readers.tables.recipes.flags import given_role
from tempo_sql.readers.tables.recipes.model import Recipe, Table
from tempo_sql.readers.tables.recipes.patterns import matches


def drafts_of_cubes(contents: Contents, options: ReadOptions) -> list[Draft]:
    alike: dict[object, list[int]] = defaultdict(list)
    for at, cube in enumerate(contents.cubes):
        alike[subject(" ".join(cube.title)), *(d.name for d in cube.dimensions)].append(at)
    drafts = []
    for own in alike.values():
        table = Table(sheets=[str(at + 1) for at in own] if len(alike) > 1 else [])
        cube = stack([contents.cubes[at] for at in own])
        drafts.append(draft_of(cube, table, {}, options))
    return drafts


class _Sheet(NamedTuple):
    layout: Layout
    areas: list[Area]


def drafts_of_pages(
    contents: Contents, pages: list[Page], options: ReadOptions
) -> tuple[list[Draft], list[InputError]]:
    """Returns the drafts, and the faults of the sheets that have no table but seem to have ages."""
    alike: dict[object, list[_Sheet]] = defaultdict(list)
    faults = []
    for page in pages:
        try:
            found = _laid_out(page, options, Publisher())
        except InputError as fault:
            texts = (cell for cell in page.grid.cells[:MOST_LABELS] if isinstance(cell, str))
            faults += [fault] if len(pages) == 1 or words.AGE.occur_among(texts) else []
            continue
        if found:
            alike[_kind(found)].append(found)
    return [_draft(contents, sheets, options) for sheets in alike.values()], faults


def _draft(
    contents: Contents, sheets: list[_Sheet], options: ReadOptions, is_final: bool = False
) -> Draft:
    table, *others = (sheet.layout.table for sheet in sheets)
    cube = _cube(contents, sheets, table)
    # What was taken for numbers may be labels to its publisher.
    headers = [label for d in cube.dimensions if d.name == "header" for label in d.labels[:50]]
    if not is_final and any(map((known := Clues(cube).publisher()).role_of, headers)):
        again = [_laid_out(sheet.layout.page, options, known) or sheet for sheet in sheets]
        return _draft(contents, again, options, is_final=True)
    for other in others:
        table.ends_before = table.ends_before or other.ends_before
        for name in ("fill_down", "not_headings", "missing"):
            own = getattr(table, name)
            own += [entry for entry in getattr(other, name) if entry not in own]
    table.sheets = [sheet.layout.page.name for sheet in sheets if sheet.layout.page.name]
    if label := _label_that_starts_blocks(cube):
        table.blocks_start_at = label
    if label or any(other.fill_down != table.fill_down for other in others):
        again = [it._replace(areas=_areas(it.layout.page, table)) for it in sheets]
        cube = _cube(contents, again, table)
    return draft_of(cube, table, sheets[0].layout.names, options)


def _cube(contents: Contents, sheets: list[_Sheet], table: Table) -> Cube:
    return cube_of(
        contents, [area for sheet in sheets for area in sheet.areas], _with_every_label(table)
    )


def _with_every_label(table: Table) -> Table:
    return replace(table, roles={"corner": UNDECIDED, "sheet": UNDECIDED} | table.roles)


def _areas(page: Page, table: Table) -> list[Area]:
    return [area for area in find_areas(page, _with_every_label(table), Counter()) if area.cells]


def _kind(sheet: _Sheet) -> object:
    """Returns what the sheets of one table share: all but numbers and lines such as "Sex: Males"."""
    table, area = sheet.layout.table, sheet.areas[0]
    stated = tuple(label for name, label in area.stated.items() if not UNWRITTEN.fullmatch(name))
    title = " ".join(line for line in area.title if not line.endswith(stated))
    header = (*table.header_rows, table.header_repeats, *table.continues_at)
    return subject(title), header, *table.roles


def _laid_out(page: Page, options: ReadOptions, publisher: Publisher) -> _Sheet | None:
    layout = find_layout(page, lambda *it: given_role(options, *it) or publisher.role_of(*it))
    areas = _areas(page, layout.table) if layout else []
    return _Sheet(layout, areas) if layout and areas else None


def _label_that_starts_blocks(cube: Cube) -> str | None:
    """Ages may stand in blocks, each under a row that names the block and holds its totals."""
    for column in cube.dimensions:
        labels = column.labels
        is_of_ages = words.AGE.occur_in(column.name) or any(map(reads_as_age, labels[:50]))
        if column.place != "rows" or len(labels) > MOST_LABELS or not is_of_ages:
            continue
        is_new_row = np.diff(cube.columns, prepend=cube.columns[-1] + 1) <= 0
        rows = column.index[is_new_row]
        is_age = np.array([bool(bounds_of(it)) and not reads_as_order(it) for it in labels])[rows]
        # Or it is the other way round, with rows for men and women under each age.
        is_sex = np.array([(words.FEMALE | words.MALE).make_up(it) for it in labels])[rows]
        is_inner = is_sex if is_sex.sum() > is_age.sum() > 2 else is_age
        first = rows[is_inner.argmax()]
        starts = np.flatnonzero(rows == first)
        if starts[0] == 0 or is_inner[starts - 1].any():
            continue
        names = {labels[head] for head in rows[starts - 1]}
        # A row that closes each block, such as its total, is the same every time.
        if (
            len(names) > 1
            and all(names)
            and (is_inner is is_sex or not words.UNKNOWN.occur_among(names))
        ):
            return str(labels[first])
    return None


def name_sheets(recipe: Recipe, contents: Contents, *, is_chosen: bool) -> None:
    """By a pattern where that takes in no other sheet, so that next year's is read too."""
    names = [sheet.name or "" for sheet in contents.sheets]

    def matching(patterns: list[str]) -> list[str]:
        return [name for name in names if any(matches(pattern, name) for pattern in patterns)]

    if len(names) == 1:
        recipe.tables[0].sheets = []
    if len(names) == 1 or is_chosen:
        return
    read = {name for table in recipe.tables for name in table.sheets}
    for table in recipe.tables:
        is_series = len(table.sheets) > 1
        own = list(dict.fromkeys(general(name, every_number=is_series) for name in table.sheets))
        table.sheets = own if matching(own) == table.sheets else table.sheets
    recipe.skipped_sheets = [name for name in names if name not in read]
    if hidden := [sheet.name or "" for sheet in contents.sheets if sheet.is_hidden]:
        recipe.warnings.append(f"hidden sheets are not read: {listed(hidden)}")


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
