"""Says how a table was read: in one line for the user, and number by number in the ledger."""

from tempo_sql.readers.facts import Reading
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.compiler.populations import Names
from tempo_sql.readers.tables.compiler.series import Series
from tempo_sql.readers.tables.compiler.sums import NO_AGE, SUM

_MEASURES = {
    "births": "births",
    "women_jan1": "women on 1 January",
    "women_midyear": "women at mid-year",
    "women_dec31": "women on 31 December",
    "exposure": "exposure",
    "rate": "rates",
    "person_years": "a life table of women",
}
_DEFINITIONS = {
    "reached": "age reached in the year",
    "completed": "age in completed years",
    None: "age in completed years (assumed; see --age-definition)",
}


def enter_numbers(job: Job) -> set[str]:
    """Counts each number in the ledger, by its fate. Returns the reasons that any cell has."""
    step = "month" if job.is_monthly else "age"
    once = "numbers" if job.table.each_row else "least(numbers, 1)"
    rows = job.query.rows(
        f"""select reason, target, false, count(number) filter (is_entered), 0
        from numbers where reason is not null group by all
        union all
        select null, target, {step} = 'total', sum({once}), sum(numbers - {once})
        from merged where is_entered group by all"""
    )
    ledger = job.ledger.numbers
    for reason, target, is_total, count, repeats in rows:
        ledger["left_out"]["repeats of another cell"] += repeats
        if reason:
            ledger["total" if reason == SUM else "left_out"][reason] += count
        elif is_total:
            ledger["total"]["of the year" if job.is_monthly else "of all ages"] += count
        else:
            named = {
                "rate": "rates",
                "female_births": "births of girls",
                "person_years": "person-years",
            }
            used_as = (
                "the whole population" if target.startswith("total") else target.partition("_")[0]
            )
            ledger["used"][named.get(target, used_as)] += count
        if (reason, target) == (NO_AGE, "births") and count:
            job.ledger.warn(f"{count:,} numbers of births have no age, and are left out")
    return {reason for reason, *_ in rows}


def describe(job: Job, series: Series, reading: Reading, names: Names) -> str:
    connection = job.query.connection
    if reading.monthly is not None:
        connection.register("described", reading.monthly)
        select = "select 'births', min(year), max(year), null, null, false"
    else:
        connection.register("described", next(iter(reading.facts)))
        select = """select measure, min(year), max(year + year_span - 1), min(age),
            max(age + age_width - 1), count(birth_order) > 0"""
    found = [
        row
        for row in connection.execute(f"{select} from described group by all").fetchall()
        if row[0] in _MEASURES
    ]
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
            _DEFINITIONS[k.age_definition] for k, use in series.taken() if use.target in by_mother
        ]
    return "; ".join(dict.fromkeys([*clauses, *job.steps]))


def _unit(series: Series, measure: str) -> str:
    own = [kind for kind, use in series.uses if use.target == measure]
    size = max(float((kind.per if measure == "rate" else kind.scale) or 1) for kind in own)
    if measure == "rate":
        return " per woman" if size == 1 else f" per {size:,.15g} women"
    return "" if size == 1 or measure == "person_years" else f" in units of {size:,.15g}"


def _extent(numbers: list[int]) -> str:
    low, high = min(numbers, default=0), max(numbers, default=0)
    return f"{low}–{high}" if low < high else str(high)
