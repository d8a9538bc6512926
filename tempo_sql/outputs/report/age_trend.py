"""Whether mothers have lately been getting older: the direct evidence that timing is changing."""

import math
import statistics

from tempo_sql.outputs.report.tables import Row

_YEARS, _FEWEST_YEARS = 6, 4
# In years of age a year. A pace of 0.025 moves the TFR by 2.5 %.
_SLOWEST_PACE, _STANDSTILL = 0.025, 0.01
# Standard errors. More than two, as six years give only a rough one.
_BEYOND_CHANCE = 2.5


def recent(years: list[Row], orders: list[Row]) -> Row:
    """Its `kind` is rising, falling, stalled (after either), steady, erratic or unknown.

    First births are judged where there are any, as fewer large families also lower the mean age.
    """
    firsts = [row for row in orders if row["birth_order"] == 1 and not row["is_open_order"]]
    for of, rows in (("first", firsts), ("all", years)):
        known = {row["year"]: row for row in rows if row.get("mac") is not None}
        run = last_run(known, years[-1]["year"], years[-1]["year_span"])[-_YEARS:]
        if len(run) >= _FEWEST_YEARS:
            ends = [{"year": row["year"], "mac": row["mac"]} for row in (run[0], run[-1])]
            return {"kind": _kind(run), "of": of, "ends": ends}
    return {"kind": "unknown"}


def last_run(by_year: dict[int, Row], last: int, step: int = 1) -> list[Row]:
    """The unbroken years that end in `last`."""
    first = last + step
    while first - step in by_year:
        first -= step
    return [by_year[year] for year in range(first, last + 1, step)]


def _kind(run: list[Row]) -> str:
    years, ages = [row["year"] for row in run], [row["mac"] for row in run]
    pace, intercept = statistics.linear_regression(years, ages)
    misses = [age - intercept - pace * year for year, age in zip(years, ages, strict=True)]
    sampling = max(row.get("mac_se") or 0 for row in run)
    # Printed rates have no standard error, so their scatter about the trend stands in for it.
    noise = max(sampling, math.hypot(*misses) / math.sqrt(len(run) - 2))
    middle = statistics.fmean(years)
    doubt = _BEYOND_CHANCE * noise / math.hypot(*(year - middle for year in years))
    if abs(pace) + doubt < _SLOWEST_PACE:
        return "steady"
    if abs(pace) < max(doubt, _SLOWEST_PACE):
        return "erratic"
    # The age two years before is the median of three, so that a bump in one of them ends no trend.
    before = statistics.median(ages[-4:-1])
    lately = math.copysign(1, pace) * (ages[-1] - before) + 2 * math.sqrt(2) * sampling
    if lately / (years[-1] - years[-3]) < _STANDSTILL:
        return "stalled"
    return "rising" if pace > 0 else "falling"
