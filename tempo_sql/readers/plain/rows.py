"""A plain table's rows with every column checked and typed, as the relation `plain`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tempo_sql.database.connection import Connection, arrow_table, first_row
from tempo_sql.errors import RecordError
from tempo_sql.readers.digests import Only, rows_of
from tempo_sql.readers.plain.columns import LABELS, MEASURES, checked_columns, wanted_in
from tempo_sql.readers.scratch import ROWS_AT_A_TIME, as_array, with_ids

_KEYS = ("population", "year", "month", "age", "birth_order", "measure")
# What a table says by leaving a column out.
_UNSAID = {
    "year_span": "1",
    "age_kind": "'total'",
    "order_kind": "'all'",
    "provisional": "false",
    **dict.fromkeys(("age_kind_id", "order_kind_id", "age_definition_id"), "0"),
    **dict.fromkeys(("age", "age_width", "label_width", "birth_order"), "null::smallint"),
    **dict.fromkeys(("first_year", "last_year", "line"), "null::integer"),
    **dict.fromkeys(("age_definition", "flags", "basis", "name", "iso_code"), "null::varchar"),
}


class Rows:
    """The columns as given, and as typed. `row` is a row's place among those given."""

    def __init__(self, connection: Connection, file: str, table: pa.Table) -> None:
        self.connection, self.file = connection, file
        table = checked_columns(file, table)
        self.names: list[str] = table.column_names
        self._given = _without_empty_rows(table)
        # What the distinct labels of a column say. A frame may have categories that no row uses.
        self.labels: dict[str, list[Any]] = defaultdict(list)
        self.typed: dict[str, pa.Array] = {
            "row": pa.array(np.arange(len(self._given), dtype=np.int32))
        }
        for name in self.names:
            self.typed |= self._labels(name) if name in LABELS else {name: self._numbers(name)}
        self.measures = [name for name in MEASURES if name in self.names] or ["value"]

    def register(self, is_kept: pa.Array | None = None) -> None:
        """Make the view `plain`, which has the optional columns too."""
        table = pa.table(self.typed)
        given = self._show(table if is_kept is None else table.filter(is_kept))
        unsaid = (f", {value} as {name}" for name, value in _UNSAID.items() if name not in given)
        self.connection.execute(f"create temp view plain as select *{''.join(unsaid)} from typed")

    @contextmanager
    def only(self, populations: Only = None) -> Iterator[None]:
        """Let `plain` show these populations alone for a while, and undo what `narrow` does meanwhile."""
        former = self.shown
        if populations is not None:
            self._show(rows_of(populations, former))
        try:
            yield
        finally:
            if self.shown is not former:
                self._show(former)

    def narrow(self, query: str) -> pa.Table:
        """Let `plain` show each `row` of a query, whose columns replace those of the same names.

        Return the query's result. Arrow copies the other columns much faster than DuckDB would.
        """
        found = self.connection.sql(f"{query} order by row").to_arrow_table(ROWS_AT_A_TIME)
        columns = {
            name: _compact(found[name]) if name in found.column_names else whole.take(found["row"])
            for name, whole in self.typed.items()
        }
        self._show(pa.table(columns))
        return found

    def _show(self, table: pa.Table) -> list[str]:
        """Put these rows behind `plain`, and return the columns that they have there."""
        self.shown = table
        # DuckDB gives each batch to one thread.
        table = with_ids(table)
        batches = pa.Table.from_batches(table.to_batches(ROWS_AT_A_TIME), table.schema)
        self.connection.register("typed", batches)
        return list(table.column_names)

    def refuse_any(self, offenders: str, cause: str, remedy: str) -> None:
        """Refuse the first `row` of a query, which has a `detail` for the braces in `cause`."""
        query = f"select row, detail from ({offenders}) order by row limit 1"
        if found := first_row(self.connection, query):
            self._refuse(found[0], cause.format(found[1]), remedy)

    def _refuse(self, row: int, cause: str, remedy: str, column: str | None = None) -> NoReturn:
        texts = {name: self._text(name, row) for name in _KEYS if name in self.names}
        is_shown = {name: _is_harmless(text) for name, text in texts.items()}
        if "population" in texts:
            # A record whose fields have slipped puts anything there, but has only one row.
            is_shown["population"] = not column or self._is_repeated("population", row)
        key = ", ".join(f"{name} {text}" for name, text in texts.items() if text and is_shown[name])
        line = self._text("line", row) if "line" in self.names else ""
        number = int(line) if line.isdecimal() else None
        cause += f", in the row of {key}" if key else ""
        raise RecordError(self.file, cause, remedy, line=number, column=column)

    def _is_repeated(self, name: str, row: int) -> bool:
        codes = _encoded(self._given[name]).indices.to_numpy()
        return bool(np.count_nonzero(codes == codes[row]) > 1)

    def _refuse_cell(self, name: str, row: int) -> NoReturn:
        text = self._text(name, row)
        held = repr(text) if _is_harmless(text) else "not what it should be" if text else "empty"
        cause = f"the column {name} is {held}"
        self._refuse(row, cause, f"Make it {wanted_in(name)}", name)

    def _text(self, name: str, row: int) -> str:
        return _as_text(self._given[name][row].as_py())

    def _labels(self, name: str) -> dict[str, pa.Array]:
        """Each distinct label is parsed once."""
        encoded = _encoded(self._given[name])
        parsed = []
        for at, label in enumerate(encoded.dictionary.to_pylist()):
            try:
                parsed.append(LABELS[name].parse(_as_text(label)))
            except ValueError:
                if (row := pc.index(encoded.indices, at).as_py()) >= 0:  # a category may be unused
                    self._refuse_cell(name, row)
                parsed.append(None)
        distinct = _columns(name, pa.array(parsed, LABELS[name].kind))
        self.labels[name] = [it for it in parsed if it is not None]
        return {part: _compact(values).take(encoded.indices) for part, values in distinct.items()}

    def _numbers(self, name: str) -> pa.Array:
        """pandas writes a gap as NaN, and R as NA. -1 stands for whatever is no count."""
        column = self._given[name]
        # By way of its text, a float of single precision keeps the decimals that it shows.
        is_exact = column.type == pa.float64() or pa.types.is_integer(column.type)
        if (
            is_exact
            and (pc.min(column).as_py() or 0) >= 0
            and (pc.sum(column).as_py() or 0) < 1e300
        ):
            return as_array(column if name == "line" else column.cast(pa.float64(), safe=False))
        self.connection.register("given", self._given)
        number = f"try_cast({name}{'' if is_exact else '::varchar'} as double)"
        is_gap = f"isnan({number})" + (
            "" if is_exact else f" or trim({name}::varchar) in ('', 'NA')"
        )
        numbers = arrow_table(
            self.connection,
            f"""select case
                when {name} is null or {is_gap} then null
                when {number} between 0 and 1e300 then {number}
                else -1
            end from given""",
        )[0].combine_chunks()
        if (row := pc.index(numbers, -1.0).as_py()) >= 0:
            self._refuse_cell(name, row)
        return numbers


def _encoded(column: pa.ChunkedArray) -> pa.DictionaryArray:
    if pa.types.is_dictionary(column.type) and column.null_count:
        column = column.cast(column.type.value_type)
    return as_array(pc.dictionary_encode(column, "encode"))


def _compact(values: pa.Array) -> pa.Array:
    """As a dictionary, a text is stored, hashed and compared once, and not in each row."""
    return values.dictionary_encode() if pa.types.is_string(values.type) else values


def _without_empty_rows(table: pa.Table) -> pa.Table:
    is_filled = np.zeros(len(table), dtype=bool)
    for name in sorted(set(table.column_names) - {"line"}, key=lambda name: name not in LABELS):
        encoded = _encoded(table[name])
        is_text = np.array([bool(_as_text(cell)) for cell in encoded.dictionary.to_pylist()], bool)
        is_filled |= is_text[encoded.indices.to_numpy()]
        if is_filled.all():
            return table
    return table.filter(is_filled)


def _columns(name: str, values: pa.Array) -> dict[str, pa.Array]:
    if not pa.types.is_struct(values.type):
        return {name: values}
    return dict(zip(values.type.names, values.flatten(), strict=True))


def _is_harmless(text: str) -> bool:
    """Return whether a message may quote a cell. A wrong column may hold a person's name or number."""
    is_small = re.fullmatch(r"[-<]?\d.{0,7}", text) and sum(map(str.isdigit, text)) <= 5
    return bool(is_small) or text in (*MEASURES, "all", "total", "unknown")


def _as_text(cell: object) -> str:
    """pandas writes a gap as NaN, and so a whole number as 3.0."""
    if cell is None or cell != cell:
        return ""
    return cell.strip() if isinstance(cell, str) else re.sub(r"\.0+$", "", str(cell))
