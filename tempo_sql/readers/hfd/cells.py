"""The facts under an HFD file's heading: each row's cell, and whether the file is whole."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tempo_sql.errors import InputError
from tempo_sql.readers.facts import AgeKind, fact_table
from tempo_sql.readers.hfd.heading import Heading
from tempo_sql.readers.hfd.populations import code_for
from tempo_sql.readers.hfd.rows import Rows, split_rows
from tempo_sql.solvers.arrays import Ints

_AGE_KINDS: dict[str, AgeKind] = {"": "closed", "-": "open_below", "+": "open_above"}
_AGES = 100  # ages and years are packed into one integer for each row
_YEARS = 10_000
_OLDEST_AGE = 55


def _with_spaces(content: bytes, separator: str | None) -> bytes:
    """Return the text with its cells between spaces, however it was saved."""
    if separator or b'"' in content:
        content = content.replace(b'"', b" ").replace((separator or " ").encode(), b" ")
    return content.replace(b",", b".") if separator == ";" else content


def facts_in(
    file: str, content: bytes, heading: Heading, population: str | None
) -> Iterator[pa.Table]:
    content = _with_spaces(content, heading.separator)
    codes: dict[str, int] = {}
    cell_numbers, lines = [], []
    for rows in split_rows(file, content, heading.line_count, heading.width):
        keys, numbered = _keys(rows, heading, population, codes)
        cell_numbers.append(numbered)
        lines.append(rows.lines.astype(np.int32))
        table = pa.concat_tables(
            fact_table(
                len(rows.lines), **keys, birth_order=order, order_kind=kind, value=rows.numbers(i)
            )
            for i, (order, kind) in heading.orders.items()
        )
        is_selection = population and "code" in heading.keys
        yield table.filter(pc.equal(table["population"], population)) if is_selection else table

    if not lines:
        raise InputError(file, "is cut off: it has no rows", "Download it again")
    _check_whole(file, np.concatenate(cell_numbers), np.concatenate(lines))
    if population and population not in codes:
        remedy = f"Give --population one of {', '.join(list(codes)[:50])}"
        raise InputError(file, f"has no population {population}", remedy)


def _keys(
    rows: Rows, heading: Heading, population: str | None, codes: dict[str, int]
) -> tuple[dict[str, object], Ints]:
    """The columns that say which cell each row is, and one number for each cell."""
    position = {"age" if key in ("ardy", "x") else key: i for i, key in enumerate(heading.keys)}
    if "code" in position:
        names, which_name = rows.labels(position["code"], "a code", lambda c: code_for(c) or c)
    else:
        names, which_name = [population or ""], np.zeros(len(rows.lines), np.int64)
    ages, which_age = rows.labels(position["age"], "an age", _age)
    age = np.array([number for number, _ in ages])[which_age]
    keys: dict[str, object] = {
        "population": pa.array(names).take(which_name),
        "measure": heading.measure,
        "shape": heading.shape,
        "year_span": 1,
        "age": age,
        "age_width": 1,
        "age_kind": pa.array([kind for _, kind in ages]).take(which_age),
        "line": rows.lines,
    }
    times = {}
    for name, parse in (("year", _year), ("cohort", _cohort)):
        if name in position:
            parser = _year if heading.shape == "horizontal" else parse
            values, which = rows.labels(position[name], f"a {name}", parser)
            times[name] = np.array(values)[which]
            keys[name] = pa.array(times[name], pa.int16(), mask=times[name] == 0)

    is_upper = np.zeros(len(age), np.int64)
    if len(times) == 2:
        is_upper = np.where(times["cohort"] == 0, 0, times["year"] - age - times["cohort"])
        is_astray = (is_upper < 0) | (is_upper > (heading.shape == "triangle"))
        if is_astray.any():
            raise rows.fault(
                int(is_astray.argmax()), "its year, age and cohort do not fit together"
            )
    series = np.array([codes.setdefault(name, len(codes)) for name in names])[which_name]
    return keys, ((series * _YEARS + next(iter(times.values()))) * _AGES + age) * 2 + is_upper


def _check_whole(file: str, cells: Ints, lines: Ints) -> None:
    ordered = np.sort(cells)
    if len(repeated := ordered[1:][ordered[1:] == ordered[:-1]]):
        first, second = lines[cells == repeated[0]][:2]
        cause = f"repeats the cell of line {first}"
        raise InputError(file, cause, "Remove one of the two lines", line=int(second))
    del ordered
    ages = (cells // 2 % _AGES).astype(np.int8)
    is_last = cells // (2 * _AGES) == cells[-1] // (2 * _AGES)
    reached = ages[is_last].max()
    if reached < (_OLDEST_AGE if is_last.all() and ages.min() <= 12 else ages.max()):
        cause = f"is cut off: its last rows stop at age {reached}"
        raise InputError(file, cause, "Download it again", line=int(lines[-1]))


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
