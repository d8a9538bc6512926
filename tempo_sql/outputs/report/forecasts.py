"""What is said of the years ahead."""

from tempo_sql.outputs.report.tables import Row, rows_of
from tempo_sql.outputs.report.wording import about, fixed

FORECASTS = """
select
    source, population, scenario, year, tfr, tfr_lower, tfr_upper,
    round(births, 1) as births, round(births_lower, 1) as births_lower,
    round(births_upper, 1) as births_upper, flags
from period_forecasts
"""
_YEARS_AHEAD = 10
# The flags that the interval does not allow for.
_DOUBTS = {
    "untested": "this population is unlike those that the method was tested on",
    "low_fertility": "from so low a rate, such ranges have been too narrow",
    "break": "the last ten years have a break",
}


def sentence(series: Row) -> str | None:
    """Returns the forecast for ten years on, or None if there is none."""
    path = [row for row in rows_of(series["forecasts"]) if row["scenario"] == "forecast"]
    if not path:
        return None
    row = path[:_YEARS_AHEAD][-1]
    text = f"For {row['year']} we forecast a rate of {fixed(row['tfr'])}"
    if row.get("tfr_lower") is not None:
        text += f", probably between {fixed(row['tfr_lower'])} and {fixed(row['tfr_upper'])}"
    if row.get("births") is not None:
        text += f", and about {about(row['births'])} births"
    if row.get("births_lower") is not None:
        text += f" ({about(row['births_lower'])} to {about(row['births_upper'])})"
    flags = (row.get("flags") or "").split(",")
    doubts = [words for flag, words in _DOUBTS.items() if flag in flags]
    if series["newer"]:
        doubts.insert(0, f"it does not know of the newer figures of {series['newer']['label']}")
    return f"{text}." + (f" Treat it with caution: {'; '.join(doubts)}." if doubts else "")
