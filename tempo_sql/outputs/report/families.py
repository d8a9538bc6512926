"""What is said of the families of real generations."""

from tempo_sql.outputs.report.tables import Row, rows_of
from tempo_sql.outputs.report.wording import fixed, percent

SIZES = """
select source, population, cohort, age, children, is_open, share from family_sizes
"""
# The age from which childlessness is forecast.
_YOUNGEST = 30


def sentence(series: Row) -> str | None:
    """Returns the last complete generation's family size, and a young one's forecast."""
    sentences = []
    if last := _last_reliable(series, "cfr"):
        sentences.append(f"Women born in {last['cohort']} had {fixed(last['cfr'])} children each")
        if _is_reliable(series, last, "childlessness"):
            sentences[-1] += f", and {percent(last['childlessness'])} had none"
    young = _last_reliable(series, "cfr_forecast", _YOUNGEST)
    if young and young.get("cfr") is None:
        sentences.append(
            f"For women born in {young['cohort']} we forecast {fixed(young['cfr_forecast'])} "
            f"children ({fixed(young['cfr_forecast_lower'])} to {fixed(young['cfr_forecast_upper'])})"
        )
        if _is_reliable(series, young, "childlessness_forecast"):
            sentences[-1] += f", and that {percent(young['childlessness_forecast'])} will have none"
    return " ".join(f"{text}." for text in sentences) or None


def _last_reliable(series: Row, indicator: str, least_age: int = 0) -> Row | None:
    cohorts = rows_of(series["cohort"]) if indicator in series["cohort"] else []
    seen = (row for row in reversed(cohorts) if row["age_reached"] >= least_age)
    return next((row for row in seen if _is_reliable(series, row, indicator)), None)


def _is_reliable(series: Row, row: Row, indicator: str) -> bool:
    return row.get(indicator) is not None and not any(
        doubt["perspective"] == "cohort"
        and indicator in doubt["indicators"]
        and row["cohort"] in doubt["places"]
        for doubt in series["doubts"]
    )
