"""Everything that the page shows, as one structure that goes into it as JSON."""

from tempo_sql.database.connection import Connection, scalar
from tempo_sql.database.quoting import identifier
from tempo_sql.outputs.report import (
    catalogue,
    change,
    countries,
    families,
    findings,
    forecasts,
    held_back,
    latest,
    lexis,
    monthly,
    parts,
    provenance,
    retiming,
    standardization,
    summary,
)
from tempo_sql.outputs.report.selection import Selection, register
from tempo_sql.outputs.report.tables import Columns, Row, by_series, fetch_rows, rows_of
from tempo_sql.version import VERSION

_SERIES = """
select
    source, population, name, is_simulated, territory, is_sum_of_parts,
    coalesce(credit, source) as credit, released_on::varchar as released_on,
    changed_at::date::varchar as changed_on, is_brief
from populations
inner join chosen using (source, population)
left join store.sources using (source)
"""

# For each table of a series: its query, and the order of its rows.
_TABLES = {
    "period": (
        """select source, population, year, year_span, flags, true_quantum, {period}, columns('_se$')
        from period_indicators
        inner join (select * exclude (births, year_span, flags) from period_summary)
            using (source, population, year)
        left join simulated_quantum using (source, population, year)
        where not is_projected""",
        "year",
    ),
    "projected": (
        "select source, population, year, year_span, tfr from period_indicators where is_projected",
        "year",
    ),
    "cohort": (
        """select source, population, cohort, age_reached, {cohort}, columns('_se$')
        from cohort_indicators where coalesce({cohort}) is not null""",
        "cohort",
    ),
    "orders": (
        """select source, population, year, birth_order, is_open_order, tfr, mac, tfr_se, mac_se
        from period_indicators_by_order where not is_projected""",
        "birth_order, year",
    ),
    "shifts": (
        """select source, population, cohort, run_start, shift, shift_slope
        from cohort_shifts semi join detailed using (source, population) cross join store.settings
        where estimator = cohort_shift_estimator and is_identified""",
        "cohort",
    ),
    "fit": (
        """select source, population, year, no_shift_misfit, period_shift_misfit,
            cohort_shift_misfit, better_model
        from shift_model_fit semi join detailed using (source, population)""",
        "year",
    ),
    "timing": (
        """select source, population, year, s
        from timing_changes semi join detailed using (source, population)""",
        "year",
    ),
    "forecasts": (forecasts.FORECASTS, "scenario, year"),
    "families": (families.SIZES, "age, children, cohort"),
    "estimates": (monthly.ESTIMATES, "year"),
    "births": (monthly.BIRTHS, "year"),
}
# What the overview needs of every series. The rest are its details, unpacked when they are shown.
_LISTED = (
    *("source", "population", "name", "aliases", "is_simulated", "credit", "country", "is_within"),
    *("latest", "estimates", "history", "why_no_tfr", "is_held_back", "newer", "has_parts"),
)
# What a brief page keeps of the period indicators, with their errors and limits.
_BRIEF_INDICATORS = (
    *("tfr", "mac", "births", "cbr", "gfr", "mac_first_births", "tfr_dagger", "tfr_dagger_nowcast"),
    *("tfr_bf", "tfr_bf_smoothed", "tfr_bf_all_orders_smoothed"),
)
_BRIEF_COLUMNS = {"year", "year_span", "flags", "true_quantum"} | {
    name + suffix
    for name in _BRIEF_INDICATORS
    for suffix in ("", "_se", "_lower", "_upper", "_provisional")
}


def gather(connection: Connection, selection: Selection) -> Row:
    """Returns the report's data. Each series has what the overview lists, and its `details`."""
    register(connection, selection)
    indicators = catalogue.read(connection)
    held = held_back.notices(connection)
    everything = _series(connection, indicators)
    countries.link(everything)
    parts.link(connection, everything)
    for series in everything:
        series["held_back"] = held.pop((series["source"], series["population"]), None)
        series.update(is_held_back=bool(series["held_back"]), headline=summary.headline(series))
        series["answers"] = summary.answers(series)
    return {
        "version": VERSION,
        "changed_on": scalar(
            connection,
            "select max(changed_at)::date::varchar from store.sources semi join chosen using (source)",
        ),
        "indicators": indicators,
        "brief_indicators": _BRIEF_INDICATORS,
        "causes": findings.CAUSES,
        "series": [
            {**{key: series.pop(key) for key in _LISTED}, "details": series}
            for series in everything
        ],
        "waiting": [f"{population} ({source})" for source, population in held],
        "analyses": [standardization.describe(connection, name) for name in selection.analyses],
    }


def _series(connection: Connection, indicators: list[Row]) -> list[Row]:
    columns = {
        perspective: ", ".join(
            identifier(entry["name"]) for entry in indicators if entry["perspective"] == perspective
        )
        for perspective in ("period", "cohort")
    }
    tables = {
        name: by_series(connection, sql.format(**columns), order)
        for name, (sql, order) in _TABLES.items()
    }
    surfaces, retimed = lexis.surfaces(connection), retiming.of_latest_years(connection)
    files = provenance.files(connection)
    found, doubts = findings.general(connection), findings.doubts(connection)
    figures = latest.figures(connection)

    everything = fetch_rows(connection, _SERIES, "is_simulated, lower(name), source, population")
    for series in everything:
        key = series["source"], series["population"]
        series.update({name: table[key] for name, table in tables.items()})
        series.update(lexis=surfaces.get(key), retiming=retimed.get(key), files=files.get(key, []))
        series.update(findings=found[key], doubts=doubts[key], latest=None, why_no_tfr=None)
        orders = rows_of(series["orders"])
        if series["is_brief"]:
            kept = {name: one for name, one in series["period"].items() if name in _BRIEF_COLUMNS}
            series.update(period=kept, orders={})
        years = [year for year in rows_of(series["period"]) if year.get("tfr") is not None]
        if key in figures:
            series["latest"] = latest.describe(years, orders, *figures[key])
        else:
            series["why_no_tfr"] = findings.why_no_tfr(found[key])
        series["history"] = _history(years)
        series["change"] = change.recent(years, doubts[key])
        series["estimates"] = monthly.with_doubts(rows_of(series["estimates"]))
        series["caveats"] = provenance.caveats(years)
    return everything


def _history(years: list[Row]) -> Columns:
    return {name: [row[name] for row in years] for name in ("year", "year_span", "tfr")}
