"""The facts under an HFD file's heading, and whether the file is whole.

numpy splits the lines: DuckDB takes longer for that alone than this does for everything.
"""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tempo_sql.errors import InputError
from tempo_sql.readers.digests import rows_of
from tempo_sql.readers.facts import AgeKind, fact_table
from tempo_sql.readers.hfd.heading import Heading
from tempo_sql.readers.hfd.populations import code_for

_AGE_KINDS: dict[str, AgeKind] = {"": "closed", "-": "open_below", "+": "open_above"}
_AGES, _YEARS = 100, 10_000  # ages and years are packed into one integer for each row
_OLDEST_AGE = 55
_ROWS_COMPARED = 200

Ints = NDArray[np.integer[Any]]
T = TypeVar("T")


def facts_in(file: str, content: bytes, heading: Heading, population: str | None) -> pa.Table:
    """Return the facts of UTF-8 text. `population` names its one population, or chooses among its codes."""
    rows = _Rows(file, content, heading)
    position = {"age" if key in ("ardy", "x") else key: i for i, key in enumerate(heading.keys)}
    which_name: Ints
    names, which_name = [population or ""], np.zeros(len(rows.lines), np.int32)
    if "code" in position:
        names, which_name = rows.labels(position["code"], "a code", lambda c: code_for(c) or c)
    ages, which_age = rows.labels(position["age"], "an age", _age)
    age = np.array([number for number, _ in ages], np.int16)[which_age]
    times = {}
    for name, parse in (("year", _year), ("cohort", _cohort if "year" in position else _year)):
        if name in position:
            values, which = rows.labels(position[name], f"a {name}", parse)
            times[name] = np.array(values, np.int16)[which]
    is_upper = np.zeros_like(age)
    if len(times) == 2:
        is_upper = np.where(times["cohort"] == 0, 0, times["year"] - age - times["cohort"])
        if (is_astray := (is_upper < 0) | (is_upper > (heading.shape == "triangle"))).any():
            raise rows.fault(is_astray.argmax(), "its year, age and cohort do not fit together")
    keys = {
        "population": pa.array(names).dictionary_encode().take(which_name),
        "measure": heading.measure,
        "shape": heading.shape,
        "year_span": 1,
        "age": age,
        "age_width": 1,
        "age_kind": pa.array([kind for _, kind in ages]).dictionary_encode().take(which_age),
        "line": rows.lines,
        **{name: pa.array(own, mask=own == 0) for name, own in times.items()},
    }
    facts = pa.concat_tables(
        fact_table(len(age), **keys, birth_order=order, order_kind=kind, value=rows.numbers(at))
        for at, (order, kind) in heading.orders.items()
    )
    series = np.array(list(map(names.index, names)))[which_name]
    _check_whole(rows, series * _YEARS + next(iter(times.values())), age, is_upper)
    if population and population not in names:
        remedy = f"Give --population one of {', '.join(names[:50])}"
        raise InputError(file, f"has no population {population}", remedy)
    return rows_of([population], facts) if population and len(names) > 1 else facts


class _Rows:
    """The lines under the heading that are not empty, split at white space."""

    def __init__(self, file: str, content: bytes, heading: Heading) -> None:
        if heading.separator or b'"' in content:  # as a spreadsheet saves it again
            content = content.replace(b'"', b" ").replace((heading.separator or " ").encode(), b" ")
            content = content.replace(b",", b".") if heading.separator == ";" else content
        letters = np.frombuffer(content, np.uint8)
        ends = np.append(np.flatnonzero(letters == ord("\n")), len(content))[
            heading.line_count - 1 :
        ]
        edges = _edges(letters[ends[0] :]) + ends[0].astype(np.int32)
        counts = np.diff(np.searchsorted(edges[::2], ends))
        filled = np.flatnonzero(counts)
        if not len(filled):
            raise InputError(file, "is cut off: it has no rows", "Download it again")
        self.file, self.lines = file, filled + heading.line_count + 1
        # Each word, and then the space behind it, as they lie in the content.
        buffers = [None, pa.py_buffer(edges), pa.py_buffer(content)]
        self._pieces = pa.Array.from_buffers(pa.string(), len(edges) - 1, buffers)
        counts, width = counts[filled], heading.width
        self._width = width
        if (counts != width).any():
            row = (counts != width).argmax()
            is_last = row == len(counts) - 1 and counts[row] < width
            cause = f"has {counts[row]} values where the heading names {width}"
            raise self.fault(row, f"{cause}, so the file is cut off" if is_last else cause)
        if not content[-1:].isspace():
            self._check_last_number()

    def fault(self, row: int | np.intp, cause: str) -> InputError:
        remedy = "Correct the line, or download the file again"
        return InputError(self.file, cause, remedy, line=int(self.lines[row]))

    def labels(self, column: int, what: str, parse: Callable[[str], T]) -> tuple[list[T], Ints]:
        """Return a column's distinct values, each parsed once, and which of them each row has."""
        encoded = self._texts(column).dictionary_encode()
        which, parsed = encoded.indices.to_numpy(), []
        for index, label in enumerate(encoded.dictionary.to_pylist()):
            try:
                parsed.append(parse(label))
            except ValueError:
                raise self.fault((which == index).argmax(), f"'{label}' is not {what}") from None
        return parsed, which

    def numbers(self, column: int) -> pa.Array:
        texts = self._texts(column)
        present = pc.if_else(pc.equal(texts, "."), pa.scalar(None, texts.type), texts)
        try:
            numbers = present.cast(pa.float64())
            is_sound = pc.and_(pc.is_finite(numbers), pc.greater_equal(numbers, 0.0))
            if pc.all(is_sound, min_count=0).as_py():
                return numbers
        except pa.ArrowInvalid:
            is_sound = pc.match_substring_regex(present, r"^\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$")
        row = max(pc.index(is_sound, False).as_py(), 0)
        text = texts[row].as_py()
        is_negative = text.startswith("-") and text[1:].replace(".", "", 1).isdigit()
        raise self.fault(row, f"'{text}' is {'negative' if is_negative else 'not a number'}")

    def _texts(self, column: int) -> pa.Array:
        return self._pieces.take(np.arange(2 * column, len(self._pieces), 2 * self._width))

    def _check_last_number(self) -> None:
        """HFD prints a column to a fixed number of decimals, so fewer at the very end betray a cut."""
        *before, last = self._texts(self._width - 1)[-_ROWS_COMPARED:].to_pylist()
        decimals = {len(text.partition(".")[2]) for text in before if text != "."}
        if last != "." and len(decimals) == 1 and len(last.partition(".")[2]) < min(decimals):
            raise self.fault(-1, f"ends within the number '{last}', so the file is cut off")


def _edges(letters: NDArray[np.uint8]) -> Ints:
    """Return where each word begins and ends, in turn. The first letter is white space."""
    is_word = letters > ord("\r")
    is_word |= letters < ord("\t")
    is_word &= letters != ord(" ")
    return np.flatnonzero(np.diff(is_word, append=False)).astype(np.int32) + 1


def _check_whole(rows: _Rows, schedules: Ints, ages: Ints, is_upper: Ints) -> None:
    cells = (schedules * _AGES + ages) * 2 + is_upper
    ordered = np.sort(cells, kind="stable")
    if len(repeated := ordered[1:][ordered[1:] == ordered[:-1]]):
        first, second = rows.lines[cells == repeated[0]][:2]
        cause = f"repeats the cell of line {first}"
        raise InputError(rows.file, cause, "Remove one of the two lines", line=int(second))
    is_last = schedules == schedules[-1]
    reached = ages[is_last].max()
    if reached < (_OLDEST_AGE if is_last.all() and ages.min() <= 12 else ages.max()):
        cause = f"is cut off: its last rows stop at age {reached}"
        raise InputError(rows.file, cause, "Download it again", line=int(rows.lines[-1]))


def _age(label: str) -> tuple[int, AgeKind]:
    if not (found := re.fullmatch(r"([0-9]{1,2})(?:\.0)?([-+]?)", label)):
        raise ValueError(label)
    return int(found[1]), _AGE_KINDS[found[2]]


def _year(label: str) -> int:
    if not (found := re.fullmatch(r"([12][0-9]{3})(?:\.0)?[-+]?", label)):
        raise ValueError(label)
    return int(found[1])


def _cohort(label: str) -> int:
    """Zero where an open age has none."""
    return 0 if label == "." else _year(label)
