"""Says how a table was read: in one line for the user, and number by number in the ledger."""

import pyarrow as pa

from tempo_sql.readers.scratch import scratch_connection
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.compiler.populations import Names
from tempo_sql.readers.tables.compiler.series import Series
from tempo_sql.readers.tables.recipes.meanings import span_of
from tempo_sql.readers.tables.spans import age_groups

_MEASURES = {
    "births": "births",
    "women_jan1": "women on 1 January",
    "women_midyear": "women at mid-year",
    "women_dec31": "women on 31 December",
    "exposure": "exposure",
    "rate": "rates",
}
_DEFINITIONS = {
    "reached": "age reached in the year",
    "completed": "age in completed years",
    None: "age in completed years (assumed; see --age-definition)",
}


def enter_numbers(job: Job) -> None:
    for outcome, reason, target, count in job.rows("ledger"):
        job.ledger.numbers[outcome][reason] += count
        if (reason, target) == ("of no age", "births") and count:
            job.ledger.warn(f"{count:,} numbers of births have no age, and are left out")


def describe(job: Job, series: Series, plain: pa.Table, names: Names) -> str:
    last = "year + coalesce(year_span, 1) - 1" if "year_span" in plain.column_names else "year"
    with scratch_connection(len(plain)) as connection:
        select = f"select measure, min(year), max({last}) from plain where value is not null group by all"
        found = connection.register("plain", plain).execute(select).fetchall()
    found = [row for row in found if row[0] in _MEASURES]
    held = [it for it in _MEASURES if any(row[0] == it for row in found)]
    summary = ", ".join(_MEASURES[it] + _unit(series, it) for it in held)
    taken = [(kind, use) for kind, use in series.taken() if use.target in held and kind.numbers]
    is_by_order = any(str(use.birth_order)[0].isdigit() for _, use in taken)
    summary += " by month" if job.is_monthly else " by birth order" * is_by_order
    if len(names) == 1 and (name := next(iter(names.values())).name) not in names:
        summary += f" in {name}"
    clauses = [summary, _extent([year for row in found for year in row[1:3]])]
    if not job.is_monthly:
        spans = list({span_of(kind.step or "") for kind, _ in taken})
        groups = filter(None, age_groups(spans, job.table.open_width))
        ends = [age for it in groups if it.width for age in (it.age, (it.age or 0) + it.width - 1)]
        clauses.append(f"ages {_extent([age or 0 for age in ends])}")
        by_mother = {"births", "exposure", "rate"}.intersection(held)
        clauses += [
            _DEFINITIONS[k.definition] for k, use in series.taken() if use.target in by_mother
        ]
    return "; ".join(dict.fromkeys([*clauses, *job.steps]))


def _unit(series: Series, measure: str) -> str:
    own = [kind for kind, use in series.uses if use.target == measure]
    size = max((kind.per if measure == "rate" else kind.scale) or 1 for kind in own)
    if measure == "rate":
        return " per woman" if size == 1 else f" per {size:,.15g} women"
    return "" if size == 1 else f" in units of {size:,.15g}"


def _extent(numbers: list[int]) -> str:
    low, high = min(numbers, default=0), max(numbers, default=0)
    return f"{low}–{high}" if low < high else str(high)
