"""Says how a table was read: in one line for the user, and number by number in the ledger."""

from tempo_sql.readers.facts import Reading
from tempo_sql.readers.scratch import scratch_connection
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.compiler.populations import Names
from tempo_sql.readers.tables.compiler.series import Series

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


def describe(job: Job, series: Series, reading: Reading, names: Names) -> str:
    select = """select measure, min(year), max(year + year_span - 1), min(age),
        max(age + age_width - 1), count(birth_order) > 0"""
    if job.is_monthly:
        select = "select 'births', min(year), max(year), null, null, false"
    with scratch_connection() as connection:
        connection.register("facts", reading.monthly or next(iter(reading.facts)))
        found = connection.execute(f"{select} from facts group by all").fetchall()
    found = [row for row in found if row[0] in _MEASURES]
    held = [it for it in _MEASURES if any(row[0] == it for row in found)]
    summary = ", ".join(_MEASURES[it] + _unit(series, it) for it in held)
    summary += " by month" * job.is_monthly + " by birth order" * any(row[5] for row in found)
    if len(names) == 1 and (name := next(iter(names.values())).name) not in names:
        summary += f" in {name}"
    clauses = [summary, _extent([year for row in found for year in row[1:3]])]
    if not job.is_monthly:
        clauses.append(
            f"ages {_extent([age for row in found for age in row[3:5] if age is not None])}"
        )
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
