"""The gate's one check that needs a file's cells: no reading drops the numbers under a run of ages."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from tempo_sql.database.connection import first_row
from tempo_sql.readers.plain.columns import LABELS
from tempo_sql.readers.scratch import scratch_connection, sql_of
from tempo_sql.solvers.ages import CORE_AGES, OLDEST_AGE

_EXCERPT_LINES = 5_000


class DroppedAge(NamedTuple):
    age: int
    line: int
    label: str

    @property
    def cause(self) -> str:
        return f"has numbers by age that are not read, first at age {self.age}"


def find_dropped_age(
    plain: pa.Table,
    cells: Callable[[], pa.Table],
    labels: Iterable[str] | None = None,
    spared: Iterable[str] = (),
) -> DroppedAge | None:
    """Return the first age that has numbers in `cells`, and no row in the plain table made of them.

    `labels` are all that the file has, if they are known. Those `spared` are left out on purpose.
    """
    ages = _ages_in(plain)
    named = (
        CORE_AGES
        if labels is None
        else map(int, re.findall(r"(?<!\d)\d\d(?!\d)", " ".join(labels)))
    )
    if not ages or ages.issuperset(age for age in named if age in CORE_AGES):
        return None
    rows = cells()
    terms = {"ages": list(ages), "spared": list(filter(None, spared))}
    is_early = pc.less_equal(rows["line"], _EXCERPT_LINES)
    # One series that is read whole settles it, and a long file mostly has one near its top.
    for part in [rows] if pc.all(is_early).as_py() else [rows.filter(is_early), rows]:
        with scratch_connection(len(part)) as connection:
            has_whole_series, found = first_row(
                connection.register("cells", part),
                sql_of("gate/dropped_ages"),
                terms | {"is_excerpt": part is not rows},
            )
        if has_whole_series:
            return None
    return DroppedAge(*found) if found else None


def _ages_in(plain: pa.Table) -> set[int]:
    """Return the single ages in its groups; none if it has no ages, or one that will be refused."""
    names = [name.lower() for name in plain.column_names]
    widest = "max(age_width::integer)" if "age_width" in names else "max(1)"
    ages: set[int] = set()
    try:
        with scratch_connection(len(plain)) as connection:
            given = connection.from_arrow(plain).aggregate(f"age::varchar, {widest}").fetchall()
        for label, given_width in given:
            age, width, kind = LABELS["age"].parse(label or "")
            if kind == "open_below":
                ages.update(range(age))
            elif age is not None:
                width = OLDEST_AGE if kind == "open_above" else width or given_width or 1
                ages.update(range(age, age + min(width, OLDEST_AGE)))
    except (ValueError, duckdb.Error):
        return set()
    return ages
