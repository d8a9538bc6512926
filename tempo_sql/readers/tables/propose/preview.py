"""The first rows of a table that was refused, and a query to start reading it by hand."""

from tempo_sql.database.quoting import identifier
from tempo_sql.readers.tables.layout.pages import Page
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.query import value
from tempo_sql.readers.tables.recipes.model import MEASURES, OPEN

_ROWS_UNDER_HEADER, _MOST_ROWS, _COLUMNS, _WIDTH = 4, 12, 7, 14
_FEWEST_RECORDS = 20
_RECORDS_QUERY = """\
select population, year, age, count(*) as births
from records
group by all"""


def looks_like_records(draft: Draft) -> bool:
    """Tells whether each row may be one person: it has no numbers, or a label all its own."""
    rows = len(set(draft.cube.lines.tolist()))
    free = (c for c in draft.columns if c.own.place == "rows" and c not in (draft.age, draft.year))
    has_own_labels = any(not c.role and 2 * len(c.labels) > rows > _FEWEST_RECORDS for c in free)
    return bool(draft.table.each_row) or has_own_labels


def preview(page: Page | None, draft: Draft | None) -> str:
    """Returns the words that follow a refusal by hand. They quote the file, so they are never stored."""
    advice = "Or read it by your own query, given with --sql. Start from this one"
    if draft and draft.table.each_row:
        return f"{advice}, with the file's own columns:\n\n{_RECORDS_QUERY}"
    if draft and not page:
        return f"{advice}:\n\n{_over_records(draft)}"
    if page is None:
        return ""
    header = draft.table.header_rows if draft else []
    query = _over_cells(page, draft, header or page.grid.lines[:1].tolist())
    if draft and looks_like_records(draft):
        return f"{advice}:\n\n{query}"
    return f"{_first_rows(page, header)}\n\n{advice}:\n\n{query}"


def _first_rows(page: Page, header: list[int]) -> str:
    grid = page.grid
    end = int(grid.lines.searchsorted(max(header, default=0), "right")) + _ROWS_UNDER_HEADER
    shown = range(max(end - _MOST_ROWS, 0), min(end, len(grid.ids)))
    table = [["line", *(f"col {at + 1}" for at in range(min(grid.ids.shape[1], _COLUMNS)))]]
    table += [[str(grid.lines[row]), *map(_shortened, grid.texts(row)[:_COLUMNS])] for row in shown]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def _shortened(text: str) -> str:
    text = "".join(filter(str.isprintable, text))
    return text if len(text) <= _WIDTH else f"{text[: _WIDTH - 1]}…"


def _over_cells(page: Page, draft: Draft | None, header: list[int]) -> str:
    """What the proposer could not place is taken to stand where it mostly does."""
    sheet = "sheet, " * bool(page.name)
    joins, columns = [], [f"{value(_population(draft))} as population"]
    year, age = (draft.year, draft.age) if draft else (None, None)
    for key, column, usual in (("year", year, 0), ("age", age, 1)):
        if key == "year" and draft and not column and (draft.table.year or "").isdecimal():
            columns.append(f"{draft.table.year} as year")
            continue
        col, line = _place(column, header) or (usual, header[-1])
        along, test = ("line", f"col = {col}") if col else ("col", f"line = {line}")
        columns.append(f"{_label(key, f'{key}_text', column)} as {key}")
        joins.append(
            f"join (select {sheet}{along}, text as {key}_text from cells where {test}) using ({sheet}{along})"
        )
    first = int(draft.cube.columns.min()) if draft else 2
    limits = [f"sheet = {value(page.name)}"] * bool(sheet) + [
        f"line > {header[-1]} and col >= {first}"
    ]
    return "\n".join(
        [
            f"select {', '.join(columns)}, number as {_measure(draft)}",
            "from cells",
            *joins,
            f"where {' and '.join(limits)} and year is not null and age is not null",
        ]
    )


def _label(key: str, text: str, column: Column | None) -> str:
    """Returns the SQL for a year or an age. An open label is '?', so that it is refused, not lost."""
    understood = f"{key}_label({text})"
    labels = column.among(column.said(OPEN)) if column and key == "age" else []
    cases = "".join(f" when {value(label)} then '{OPEN}'" for label in labels)
    return f"case {text}{cases} else {understood} end" if cases else understood


def _place(column: Column | None, header: list[int]) -> tuple[int, int] | None:
    """Returns the column in which the labels stand, or else 0 and their line."""
    if column and column.col:
        return column.col, 0
    if column and column.key.startswith("header"):
        level = int(column.key.removeprefix("header") or len(header))
        return 0, header[level - 1]
    return None


def _over_records(draft: Draft) -> str:
    def labelled(key: str, column: Column | None) -> str:
        return f"{_label(key, identifier(column.key if column else key), column)} as {key}"

    return (
        f"select {value(_population(draft))} as population, {labelled('year', draft.year)}, "
        f"{labelled('age', draft.age)}, value as {_measure(draft)}\n"
        f"from records  -- it has {', '.join(column.key for column in draft.columns)}"
    )


def _population(draft: Draft | None) -> str:
    return (draft and draft.options.population) or "XX"


def _measure(draft: Draft | None) -> str:
    measure = draft.table.measure if draft and draft.table.measure in MEASURES else "births"
    if draft and measure == "women":
        days = [draft.table.stock_date, *(d for c in draft.columns for d in c.said("stock_date"))]
        day = next(filter(None, days), OPEN)
        return identifier(f"women_{day}") if day == OPEN else f"women_{day}"
    return str(measure)
