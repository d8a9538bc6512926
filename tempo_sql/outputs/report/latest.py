"""A series' last year: its TFR, the one adjusted TFR that stands for it, and what the gap shows."""

from tempo_sql.database.connection import Connection
from tempo_sql.outputs.report import age_trend
from tempo_sql.outputs.report.selection import SeriesKey
from tempo_sql.outputs.report.tables import DECIMALS, Row, by_series, rows_of
from tempo_sql.outputs.report.wording import periods

_FIGURES = """
select
    source, population, indicator, is_adjusted_tfr, value, value_lower as lower, value_upper as upper,
    standard_error, flags
from latest_indicators
where is_adjusted_tfr or indicator = 'tfr'
"""
# An adjusted TFR without an interval is revised by more than this.
_SMALLEST_GAP = 0.05
# With fewer births, chance moves the TFR by over 2 %, and its largest rate by a tenth.
_FEW_BIRTHS = 2500


def figures(connection: Connection) -> dict[SeriesKey, list[Row]]:
    """For each series its TFR, and then its adjusted TFR if it has one."""
    found = by_series(connection, _FIGURES, "is_adjusted_tfr")
    return {key: [_figure(row) for row in rows_of(columns)] for key, columns in found.items()}


def _figure(row: Row) -> Row:
    kept = ("indicator", "value", "lower", "upper", "standard_error")
    flags = row["flags"].split(",") if row.get("flags") else []
    return {**{name: row.get(name) for name in kept}, "flags": flags}


def describe(
    years: list[Row], orders: list[Row], observed: Row, adjusted: Row | None = None
) -> Row:
    trend = age_trend.recent(years, orders)
    verdict = _verdict(observed, adjusted, trend["kind"])
    gap = adjusted and round(adjusted["value"] - observed["value"], DECIMALS)
    return {
        "year": years[-1]["year"],
        "period": periods(years[-1:]),
        "tfr": observed["value"],
        "standard_error": observed["standard_error"],
        "flags": observed["flags"],
        "few_births": _few_births(years[-1]),
        "mac": years[-1].get("mac"),
        "adjusted": adjusted,
        "trend": trend,
        "verdict": verdict,
        "effect": gap if verdict in ("later", "earlier") else None,
    }


def _few_births(year: Row) -> float | None:
    """The year's births if they are few: as counted, or else as its standard error implies."""
    births: float | None = year.get("births")
    if births is None and year.get("tfr_se"):
        births = (year["tfr"] / year["tfr_se"]) ** 2
    return births if births is not None and births < _FEW_BIRTHS else None


def _verdict(observed: Row, adjusted: Row | None, trend: str) -> str:
    """A gap counts as timing only if it exceeds its own uncertainty and mothers' ages bear it out.

    The gap alone will not do: the nowcast lies up to 0.1 above the TFR of a population at rest.
    """
    if adjusted is None:
        return "unknown"
    if "unreliable" in (*observed["flags"], *adjusted["flags"]):
        return "unreliable"
    gap = adjusted["value"] - observed["value"]
    margin = max(
        _SMALLEST_GAP,
        (adjusted["upper"] or 0) - adjusted["value"],
        2 * (adjusted["standard_error"] or 0),
    )
    if trend == "rising" and gap > margin:
        return "later"
    if trend == "falling" and gap < -margin:
        return "earlier"
    return "none" if trend == "steady" else "unclear"
