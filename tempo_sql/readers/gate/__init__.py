"""The gate: the checks that every input's facts pass, in SQL. They need demography, and no language.

`summaries.sql` goes over the facts. Each file in `checks/` then selects what is wrong with them:
`is_refusal`, `is_about_shape`, `cause`, `remedy`, `line`, and the `population` and `year` if it has them.
A file with a line such as `-- runs for: rate, guessed` runs only if a measure begins so, or was guessed.
"""

import re
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from tempo_sql.database.connection import Connection, first_row
from tempo_sql.errors import RecordError
from tempo_sql.readers.facts import MONTHLY_SCHEMA, Remark
from tempo_sql.readers.scratch import scratch_connection, sql_of, with_ids

_MOST_REMARKS = 5


class Trust(NamedTuple):
    """How far an input's word is taken for what its numbers are."""

    guessed: Collection[str] = ()  # the measures that no column's name gave, but a recipe
    is_scaled: bool = False  # the unit of its counts was stated
    accepts_shape: bool = False  # the user has vouched for odd figures


BELIEVED = Trust()


def check_facts(
    connection: Connection,
    file: str,
    facts: pa.Table,
    trust: Trust = BELIEVED,
    *,
    is_absent_stated: bool = True,
) -> list[Remark]:
    """Refuse facts that cannot be what they are said to be, and return what is merely doubtful.

    The summaries stay on the connection.
    """
    terms = {
        "guessed": pa.array([list(trust.guessed)], pa.list_(pa.string())),
        "is_scaled": [trust.is_scaled],
        "is_absent_stated": [is_absent_stated],
    }
    measures = [*facts["measure"].unique().to_pylist(), *["guessed"] * bool(trust.guessed)]
    held = frozenset(measure.partition("_")[0] for measure in measures)
    connection.register("facts", with_ids(facts))
    connection.register("given_terms", pa.table(terms))
    names = [name for name, *_ in connection.execute(_script(held)).description or ()]
    found = [dict(zip(names, row, strict=True)) for row in connection.fetchall()]
    remarks = []
    for fault in found:
        cause, remedy = fault["cause"], fault["remedy"]
        if fault["is_about_shape"] and trust.accepts_shape:
            continue
        if fault["is_refusal"]:
            if fault["is_about_shape"] and trust.guessed:
                remedy += (
                    '; if it is right, write accept = ["shape"] in a recipe (--dry-run prints one)'
                )
            raise RecordError(file, cause, remedy, line=fault["line"])
        if fault["place"] <= _MOST_REMARKS:
            message = f"{cause}. {remedy}." if remedy else f"{cause}."
            remarks.append(Remark(message, fault["population"], fault["year"]))
        elif fault["place"] == _MOST_REMARKS + 1:
            remarks.append(
                Remark(f"{fault['count'] - _MOST_REMARKS:,} more years have the same fault.")
            )
    return remarks


def checked_months(file: str, months: pa.Table) -> pa.Table:
    """Return births by month in the types of `Reading.monthly`, if each month stands once and alone."""
    months = months.select(MONTHLY_SCHEMA.names).cast(MONTHLY_SCHEMA)
    with scratch_connection(len(months)) as connection:
        fault = first_row(connection.register("months", months), sql_of("gate/months"))
    if fault:
        raise RecordError(file, *fault[:2], line=fault[2])
    return months


@cache
def _script(held: frozenset[str]) -> str:
    """Return the summaries, and then the checks as one query, which gives the first few faults of each."""

    def needed(*names: str) -> Iterator[tuple[str, str]]:
        for name in names:
            required = re.search(r"-- runs for: (.*)", sql := sql_of(f"gate/{name}"))
            if not required or held.intersection(required[1].split(", ")):
                yield name, sql

    files = sorted((Path(__file__).parent / "checks").glob("*.sql"))
    checks = needed(*(f"checks/{file.stem}" for file in files))
    faults = " union all by name ".join(
        f"select *, '{name}' as name from ({sql})" for name, sql in checks
    )
    return f"""
        {"".join(sql for _, sql in needed("summaries", "profiles"))}
        select
            *, count(*) over same as count,
            row_number() over (same order by population, year, cause) as place
        from ({faults})
        window same as (partition by name)
        qualify place <= {_MOST_REMARKS + 1}
        order by name, place"""
