"""Everything that the page shows, as one structure that goes into it as JSON."""

from typing import Any

import pyarrow as pa

from tempo_sql.database.connection import Connection, scalar
from tempo_sql.database.quoting import identifier
from tempo_sql.outputs.report import (
    catalogue,
    change,
    findings,
    latest,
    lexis,
    monthly,
    provenance,
    reasons,
    retiming,
    standardization,
    summary,
)
from tempo_sql.outputs.report.selection import Selection
from tempo_sql.outputs.report.tables import Row, by_series, fetch_rows, rows_of
from tempo_sql.version import VERSION

_SERIES = """
select
    source, population, name, is_simulated, territory, coalesce(credit, source) as credit,
    released_on::varchar as released_on, changed_at::date::varchar as changed_on
from populations
semi join chosen using (source, population)
left join store.sources using (source)
"""

# For each part of a series: its query, and the order of its rows.
_PARTS = {
    "period": (
        """select source, population, year, year_span, flags, true_quantum, {period}, columns('_se$')
        from period_indicators
        inner join (select * exclude (births, year_span, flags) from period_summary)
            using (source, population, year)
        left join simulated_quantum using (source, population, year)
        where not is_projected""",
        "year",
    ),
    "cohort": (
        "select source, population, cohort, age_reached, {cohort}, columns('_se$') from cohort_indicators",
        "cohort",
    ),
    "orders": (
        """select source, population, year, birth_order, is_open_order, tfr, mac, tfr_se, mac_se
        from period_indicators_by_order where not is_projected""",
        "birth_order, year",
    ),
    "shifts": (
        """select source, population, cohort, run_start, shift, shift_slope
        from cohort_shifts cross join store.settings
        where estimator = cohort_shift_estimator and is_identified""",
        "cohort",
    ),
    "fit": (
        """select source, population, year, no_shift_misfit, period_shift_misfit,
            cohort_shift_misfit, better_model
        from shift_model_fit""",
        "year",
    ),
    "timing": ("select source, population, year, s from timing_changes", "year"),
    "changes": (
        """select source, population, year, sum(change) as change, sum(from_tempo) as from_tempo,
            sum(from_quantum) as from_quantum
        from tfr_changes group by all having count(from_tempo) = count(*)""",
        "year",
    ),
    "estimates": (monthly.ESTIMATES, "year"),
    "births": (monthly.BIRTHS, "year"),
}


def gather(connection: Connection, selection: Selection) -> dict[str, Any]:
    schema = pa.schema({"source": pa.string(), "population": pa.string()})
    chosen = [dict(zip(schema.names, key, strict=True)) for key in selection.series]
    connection.register("chosen", pa.Table.from_pylist(chosen, schema))
    indicators = catalogue.read(connection)
    return {
        "version": VERSION,
        "changed_on": scalar(
            connection,
            "select max(changed_at)::date::varchar from store.sources semi join chosen using (source)",
        ),
        "estimator": scalar(connection, "select cohort_shift_estimator from store.settings"),
        "indicators": indicators,
        "series": _series(connection, indicators),
        "analyses": [standardization.describe(connection, name) for name in selection.analyses],
    }


def _series(connection: Connection, indicators: list[Row]) -> list[Row]:
    columns = {
        perspective: ", ".join(
            identifier(entry["name"]) for entry in indicators if entry["perspective"] == perspective
        )
        for perspective in ("period", "cohort")
    }
    parts = {
        name: by_series(connection, sql.format(**columns), order)
        for name, (sql, order) in _PARTS.items()
    }
    surfaces, retimed = lexis.surfaces(connection), retiming.of_latest_years(connection)
    files = provenance.files(connection)
    found, doubts = findings.general(connection), findings.doubts(connection)
    figures = latest.figures(connection)
    years = {
        key: [year for year in rows_of(columns) if year.get("tfr") is not None]
        for key, columns in parts["period"].items()
    }
    changes = change.recent(connection, years)

    everything = fetch_rows(connection, _SERIES, "is_simulated, lower(name), source, population")
    for series in everything:
        key = series["source"], series["population"]
        series.update({name: part[key] for name, part in parts.items()})
        series.update(lexis=surfaces.get(key), retiming=retimed.get(key), files=files.get(key, []))
        series.update(findings=found[key], doubts=doubts[key], change=changes.get(key), latest=None)
        if key in figures:
            series["latest"] = latest.describe(years[key], rows_of(series["orders"]), *figures[key])
        series["estimates"] = monthly.with_doubts(rows_of(series["estimates"]))
        series["reasons"] = reasons.for_series(series, indicators)
        series["caveats"] = provenance.caveats(years.get(key, []))
        series.update(headline=summary.headline(series), points=summary.points(series))
    return everything
