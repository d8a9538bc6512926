"""The first steps of a recipe's query, which put each number beside its labels.

They end in `labelled`: one row per cell of a number, empty ones too, with its `block`, `sheet`,
`line` and `col`, its `text` and `number`, and a column for each kind of label.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Literal

import pyarrow as pa
from msgspec import Struct, field

from tempo_sql.database.quoting import identifier
from tempo_sql.readers.formats.contents import Contents
from tempo_sql.readers.formats.cube import Cube, Declared
from tempo_sql.readers.formats.relations import dimension_columns
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.layout.areas import Area, Shape, is_packed, labels_above
from tempo_sql.readers.tables.layout.lines import label_lines, other_cells
from tempo_sql.readers.tables.query import Query, is_in, row, select, value, where
from tempo_sql.readers.tables.recipes.model import Table
from tempo_sql.regexes import regex

# One number for the order in which cells are read.
POSITION = "((block::bigint << 49) + (coalesce(line, 0)::bigint << 26) + col)"
_HEADING_LEVELS = 4
_CODE_AND_LABEL = regex(r"([\w@$.+-]+): ?(.+)")


class LabelColumn(Struct):
    name: str  # in the recipe
    sql: str  # in the query
    place: Literal["rows", "header", "above"] = "rows"
    alias: str = ""
    by_code: Mapping[str, str] = field(default_factory=dict)  # the labels, if it holds their codes
    declared: Mapping[str, Declared] = field(default_factory=dict)  # by label

    def labels_and_codes(self, texts: Sequence[str]) -> tuple[list[str], list[str]]:
        """Returns what the column's distinct texts stand for. SDMX writes "code: label"."""
        if self.by_code:
            return [self.by_code.get(text, text) for text in texts], list(texts)
        pairs = [pair for text in texts if (pair := _CODE_AND_LABEL.fullmatch(text))]
        if _CODE_AND_LABEL.fullmatch(self.name) and len(pairs) == len(texts):
            return [pair[2] for pair in pairs], [pair[1] for pair in pairs]
        return list(texts), []


class LabelColumns(dict[str, LabelColumn]):
    def add(self, name: str, place: Literal["rows", "header", "above"], alias: str = "") -> str:
        """Returns the column's name in the query, which a number keeps apart from any other."""
        word = "_".join(re.findall("[a-z]+", fold(name))[:2]) or "label"
        return self.setdefault(name, LabelColumn(name, f"{word}_{len(self) + 1}", place, alias)).sql


def label_records(query: Query, cubes: Mapping[int, Cube], table: Table) -> LabelColumns:
    """Adds `labelled` for a format that labels its numbers itself. `cubes` are by their number."""
    columns, parts = LabelColumns(), []
    for number, cube in cubes.items():
        own = {}
        for its, name in zip(cube.dimensions, dimension_columns(cube), strict=True):
            has_codes = bool(its.codes) and len(cubes) == 1
            own[columns.add(its.name, "rows")] = identifier(name + " code" * has_codes)
            columns[its.name].by_code = (
                dict(zip(its.codes, its.labels, strict=True)) if has_codes else {}
            )
            columns[its.name].declared = {**columns[its.name].declared, **its.declared_by_label}
        above = labels_above(dict(enumerate([line] for line in reversed(cube.title))))
        for name in (name for name in table.roles if name not in (d.name for d in cube.dimensions)):
            if fold(name) in above:
                own[columns.add(name, "above")] = value(above[fold(name)][0])
        if cube.status:
            own[columns.add("marks", "rows")] = "status"
        cell = (f"{number} as block", "sheet", "line", "position as col", "text")
        parts.append(((*cell, "value as number"), own, f"from records where sheet = '{number}'"))
    _add_labelled(query, columns, parts)
    return columns


def label_cells(
    query: Query, contents: Contents, areas: Sequence[Area], table: Table, decimal_mark: str = "."
) -> LabelColumns:
    """Adds `labelled` for sheets. Areas of one shape share their steps."""
    alike: dict[Shape, dict[int, Area]] = defaultdict(dict)
    for block, area in enumerate(areas, start=1):
        alike[area.shape][block] = area
    unheaded = (its.values() for its in alike.values() if not any(a.headings for a in its.values()))
    supplied = [area for its in unheaded for area in its]
    names = {area.page.name for area in areas}
    sheets = (sheet for sheet in contents.sheets if sheet.name in names)
    cells = [other_cells(sheet, supplied, decimal_mark) for sheet in sheets]
    query.connection.register("cells", pa.concat_tables(cells))
    columns, parts = LabelColumns(), []
    for number, (shape, blocks) in enumerate(alike.items(), start=1):
        steps = _Steps(query, table, columns, shape, blocks, f"_{number}" * (len(alike) > 1))
        parts.append(steps.add())
    _add_labelled(query, columns, parts)
    return columns


Part = tuple[
    Sequence[str], Mapping[str, str], str
]  # the cell's columns, its labels, and their source


def _add_labelled(query: Query, columns: LabelColumns, parts: Sequence[Part]) -> None:
    """A part that lacks one of the others' labels has a blank there."""
    selects = []
    for cell, own, source in parts:
        labels = (f"coalesce({own.get(it.sql, 'null')}, '') as {it.sql}" for it in columns.values())
        selects.append(f"{select(', '.join(cell), *labels)}\n{source}")
    query.add("labelled", "Each number beside its labels", "\nunion all\n".join(selects))


class _Steps(Struct):
    """Writes the steps for the areas of one shape."""

    query: Query
    table: Table
    columns: LabelColumns
    shape: Shape
    blocks: dict[int, Area]
    suffix: str  # of the steps' names
    labels: dict[str, str] = field(default_factory=dict)  # expressions, by their name in the query

    def add(self) -> Part:
        self._area()
        rows = self._rows()
        if not self.shape.values:
            cell = ("block", "sheet", "line", "1 as col", "'1' as text", "1e0 as number")
            source = f"from {rows} as r"
        else:
            cell = ("block", "r.sheet", "line", "col", "text", "number")
            source = (
                f"from {rows} as r\njoin {self._header()} using (block)\n"
                f"left join area{self.suffix} using (block, line, col)"
            )
        for name in dict.fromkeys(name for area in self.blocks.values() for name in area.stated):
            if name == "sheet":
                self._label(name, "above", "r.sheet")
                continue
            by_block = {block: area.stated.get(name) for block, area in self.blocks.items()}
            whens = " ".join(f"when {block} then {value(it)}" for block, it in by_block.items())
            first, *others = set(by_block.values())
            self._label(name, "above", f"case block {whens} end" if others else value(first))
        if self.shape.marked:
            self._label("marks", "rows", "mark")
            marks = f"select block, line, col - 1 as col, text as mark from area{self.suffix}"
            source += f"\nleft join ({marks} where {is_in('col - 1', self.shape.marked)})"
            source += " using (block, line, col)"
        return cell, self.labels, source

    def _label(
        self, name: str, place: Literal["rows", "header", "above"], sql: str = "", alias: str = ""
    ) -> str:
        column = self.columns.add(name, place, alias)
        self.labels[column] = sql or column
        return column

    def _line(self, offset: int) -> str:
        """Returns the line that lies so far below the top of each area."""
        tops = {area.top for area in self.blocks.values()}
        return str(tops.pop() + offset) if len(tops) == 1 else f"top + {offset}"

    def _is_among(self, lines_of: Callable[[Area], Sequence[int]]) -> str:
        pairs = [(block, line) for block, area in self.blocks.items() for line in lines_of(area)]
        if len(self.blocks) == 1 or not pairs:
            return is_in("line", (line for _, line in pairs))
        return f"(block, line) in (values {', '.join(map(row, pairs))})"

    def _area(self) -> None:
        (block, area), *others = self.blocks.items()
        first, last = self.shape.columns
        numbering = self._is_among(lambda area: area.page.numbering)
        limits = [f"col >= {first}" * (first > 1), f"col <= {last}" * bool(last), *self._guards()]
        limits.append(f"not {numbering}" * (numbering != "false"))
        if others:
            rows = ((n, a.page.name or "", a.top, a.bottom) for n, a in self.blocks.items())
            names = ("block", "name", "top", "bottom")
            self.query.add_values(f"blocks{self.suffix}", "Each table's lines", names, rows)
            source = f"from cells asof join blocks{self.suffix}"
            source += " on coalesce(sheet, '') = name and line >= top"
            limits.insert(0, "line <= coalesce(bottom, line)")
        else:
            source = f"select {block} as block, * from cells"
            sheet = f"sheet = {value(area.page.name)}" if area.page.name else ""
            limits[:0] = sheet, f"line >= {area.top}", f"line <= {area.bottom}" * bool(area.bottom)
        self.query.add(f"area{self.suffix}", "The table's cells", source, where(*limits))

    def _guards(self) -> Iterator[str]:
        """The lines over a header are written into the query, so it must stop if they change."""
        cells = {
            (area.page.name or "", int(area.page.grid.lines[at]), text)
            for area in self.blocks.values()
            for at in area.stating
            for text in filter(None, area.page.grid.texts(at))
        }
        if cells:
            lines = is_in("line", sorted({line for _, line, _ in cells}))
            yield (
                f"if(exists (\n    values {', '.join(map(row, sorted(cells)))}\n"
                f"    except select coalesce(sheet, ''), line, text from cells where {lines}\n"
                "), error('A line over the header has changed'), true)"
            )

    def _rows(self) -> str:
        """Adds the steps that give one row per line of data, and returns the name of the last."""
        beside = {col: f"column_{col}" for col, _ in self.shape.labels}
        levels = sorted({n for area in self.blocks.values() for n in area.headings.values()})
        headings = {
            n: self._is_among(partial(Area.heading_lines, level=n))
            for n in levels[:_HEADING_LEVELS]
        }
        is_heading = self._is_among(lambda area: list(area.headings))
        is_label = f" and not {is_heading}" * (is_heading != "false")
        name = f"lines{self.suffix}"
        self.query.add(
            name,
            "The labels in each line",
            select(
                "block, sheet, line",
                *(
                    f"max(text) filter (col = {col}{is_label}) as {it}"
                    for col, it in beside.items()
                ),
                *(f"arg_min(text, col) filter ({it}) as level_{n}" for n, it in headings.items()),
            ),
            f"from area{self.suffix}",
            where(f"line > {self._line(self.shape.header[-1])}" if self.shape.header else ""),
            "group by all",
        )
        if not headings:
            self.query.supply(name, label_lines(self.blocks, beside))
        outer: list[str] = []
        for col, key in self.shape.labels:
            if key in self.table.fill_down:
                name = self._filled_down(name, beside[col], outer)
            outer += [beside[col]] * (key in self.table.fill_down or col in self.shape.full)
        others = self._is_among(lambda area: area.others)
        if others != "false":
            filled = (f"{_last(f'level_{n}', 'line')} as heading_level_{n}" for n in headings)
            source = f"({select('*', *filled)} from {name})" if headings else name
            name = f"data_lines{self.suffix}"
            self.query.add(name, "Less headings and notes", f"from {source}", f"where not {others}")
        for col, key in self.shape.labels:
            name = self._beside(name, col, key, beside[col])
        for n in headings:
            self._label("heading" if n == 1 else f"heading {n}", "header", f"heading_level_{n}")
        if "row number" in self.table.roles:
            self._label(
                "row number", "rows", "(dense_rank() over (partition by block order by line))::text"
            )
        return name

    def _filled_down(self, source: str, column: str, outer: Sequence[str]) -> str:
        """A label holds for the blanks below it, until one to its left changes."""
        if outer:
            changes = " or ".join(f"{it} <> coalesce(lag({it}) over down, '')" for it in outer)
            source = (
                f"(\n    select * replace (coalesce({column}, if({changes}, '', null)) as {column})\n"
                f"    from {source} window down as (partition by block order by line)\n)"
            )
        name = f"filled_{column}{self.suffix}"
        filled = f"select * replace (nullif({_last(column, 'line')}, '') as {column})"
        self.query.add(name, "A label holds for the blanks below it", filled, f"from {source}")
        return name

    def _beside(self, source: str, col: int, key: str, column: str) -> str:
        """Names a column's labels, or those that are packed or stacked in it. Returns their step."""
        if is_packed(key, self.table):
            own, sign = {fold(name): name for name in self.table.roles}, self.table.packed_with
            for at, name in enumerate(key.split(sign), start=1):
                part = f"trim(split_part({column}, {value(sign)}, {at}))"
                self._label(own.get(fold(name), name), "rows", part)
            return source
        shift = (self.shape.columns[0] - 1) * bool(self.table.continues_at)
        self._label(key, "rows", column, f"column {col - shift}")
        if col != self.shape.split:
            return source
        self._label("block", "header", "coalesce(block_name, 'total')")
        is_head = f"lead({column}) over (partition by block order by line)"
        block_name = _last(f"if(is_head, coalesce({column}, ''), null)", "line")
        self.query.add(
            name := f"named_blocks{self.suffix}",
            "The row over a block names it, and holds its total",
            select(
                f"* replace (if(is_head, 'total', {column}) as {column})",
                f"{block_name} as block_name",
            ),
            f"from (select *, {is_head} = {value(self.table.blocks_start_at)} as is_head from {source})",
        )
        return name

    def _header(self) -> str:
        """Adds the steps that give one row per column of numbers, and returns the name of the last."""
        shape, name = self.shape, f"header{self.suffix}"
        if "column number" in self.table.roles:
            self._label("column number", "rows", "col::text")
        if not shape.header:
            self.query.add(
                name,
                "",
                f"select distinct block, unnest({list(shape.values)}) as col from area{self.suffix}",
            )
            return name
        cells = [f"header_cell_{n}" for n in range(1, len(shape.levels) + 1)]
        lines = [self._line(level.offset) for level in shape.levels]
        self.query.add(
            name,
            "The labels over each column of numbers",
            select(
                "block, col",
                *(
                    f"max(text) filter (line = {line}) as {it}"
                    for it, line in zip(cells, lines, strict=True)
                ),
            ),
            f"from area{self.suffix}",
            where(
                f"line in ({', '.join(map(self._line, shape.header))})",
                f"col not in {row(col for col, _ in shape.labels)}" * bool(shape.labels),
            ),
            "group by all",
        )
        if len(cells) == 1:
            self._label("header", "header", cells[0], shape.levels[0].alias)
            return name
        upper = ""
        for at, level in enumerate(shape.levels):
            cell = cells[at]
            if at:
                is_inner = f" and col > {shape.values[0]}" * (at + 1 < len(cells))
                is_under = f"coalesce({', '.join(cells[:at])}) is not null{is_inner}"
                cell = f"coalesce({cell}, if({is_under}, coalesce({upper}, ''), null))"
            label = (
                f"max({cells[at]}) over (partition by block)"
                if level.is_centred
                else _last(cell, "col")
            )
            upper = self._label(f"header {at + 1}", "header", alias=level.alias)
            source, name = name, f"header_level_{at + 1}{self.suffix}"
            comment = "A header cell holds for the blanks to its right, and below it" * (not at)
            self.query.add(name, comment, f"select *, {label} as {upper}", f"from {source}")
        return name


def _last(expression: str, along: str) -> str:
    return f"last_value({expression} ignore nulls) over (partition by block order by {along})"
