"""What a count of births leaves unsaid: its codes for unknown age, its last birth order and its zeros.

Each series is completed from its own facts, and the years that the table covers.
"""

import pyarrow as pa

from tempo_sql.database.connection import Connection, first_row
from tempo_sql.readers.facts import Remark
from tempo_sql.readers.plain.measures import amended, selected
from tempo_sql.readers.scratch import sql_of
from tempo_sql.solvers.ages import OLDEST_MOTHER, YOUNGEST_MOTHER

Years = tuple[int, int]  # the first and the last

_MOST_REMARKS = 5

_IS_MISAGED = f"""(
    suffix(measure, 'births') and value > 0 and age_kind <> 'open_below'
    and (age > {OLDEST_MOTHER} or age + age_width <= {YOUNGEST_MOTHER})
) is true"""
_IS_UNKNOWN = f"{_IS_MISAGED} or age_kind = 'unknown'"
_UNKNOWN_AGES = f"""
select
    * exclude (age, age_width, age_kind, age_kind_id, value, flags, line), null as age, null as age_width,
    'unknown' as age_kind, sum(value) as value, max(flags) as flags, min(line) as line
from facts
where {_IS_UNKNOWN}
group by all
"""


def completed(
    connection: Connection, facts: pa.Table, absent: str | None, years: Years
) -> tuple[pa.Table, list[Remark]]:
    """Return the facts with what their counts leave unsaid, and what only the user can settle.

    The connection holds the gate's summaries of them.
    """
    remarks = []
    births, age, has_unknown = first_row(
        connection,
        f"""select sum(value) filter (age is not null), min(age), count(*) > 0 from given_ages
        where {_IS_UNKNOWN}""",
    )
    if has_unknown:
        facts = amended(connection, facts, _IS_UNKNOWN, _UNKNOWN_AGES)
    if births:
        remarks += [
            Remark(
                f"{births:,.0f} births at an impossible age, such as {age}, are read as births of "
                "unknown age."
            )
        ]
    connection.execute(sql_of("plain/sql/last_orders"), {"is_absent_zero": absent == "zero"})
    orders = connection.execute(
        "select population, last_order, has_total, runs_out from last_orders order by all"
    ).fetchall()
    if any(runs_out for *_, runs_out in orders):
        facts = selected(connection, facts, sql_of("plain/sql/open_orders"))
    if stopped := [its[:2] for its in orders if not any(its[2:])]:
        remarks += _on_stopped_orders(stopped, len(facts["population"].unique()))
    if absent == "zero":
        connection.execute(
            "create temp table covered as select ?::integer as first_year, ?::integer as last_year",
            years,
        )
        zeros = selected(connection, facts, sql_of("plain/sql/absent_rows"))
        facts = pa.concat_tables([facts, zeros])
    return facts, remarks


def _on_stopped_orders(stopped: list[tuple[str, int]], population_count: int) -> list[Remark]:
    """Return one remark if all series stop at the same order, else one for each that stops."""
    is_of_all = len(stopped) == population_count and len({last for _, last in stopped}) == 1
    return [
        Remark(
            f"{'Its birth orders' if is_of_all else f'The birth orders of {population}'} stop at "
            f"{last} with no open order and no total, so there is no TFR. If that order includes "
            f"the higher ones, write it as '{last}+'.",
            None if is_of_all else population,
        )
        for population, last in stopped[: 1 if is_of_all else _MOST_REMARKS]
    ]
