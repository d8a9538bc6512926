"""What the page shows of each standardization."""

from collections import defaultdict

from tempo_sql.database.connection import Connection
from tempo_sql.database.quoting import literal
from tempo_sql.outputs.report.provenance import file_name
from tempo_sql.outputs.report.tables import Row, fetch_rows
from tempo_sql.outputs.report.wording import fixed, periods

_IN_PART = "Not every age or month is covered."

_ANALYSIS = """
select
    analysis, is_simulated, file, subset, women, first_year, last_year, first_age, last_age,
    baseline, variance, births, exposure, deviance, degrees_of_freedom, iterations, converged, notes,
    misfit_factor, fit_warning
from analyses
"""
_YEARS = """
select
    year, year_span, tfr_crude, tfr_crude_lower, tfr_crude_upper, tfr_crude_5y, tfr_standardized,
    tfr_standardized_lower, tfr_standardized_upper, tfr_standardized_5y, mac_crude, mac_crude_5y,
    mac_standardized, mac_standardized_5y, first_age, last_age, note, tfr_baseline_observed
from standardized_tfr
"""
_RISKS = """
select
    parameter, factor, level, is_baseline, relative_risk, relative_risk_lower, relative_risk_upper,
    is_interaction, births, exposure, note
from relative_risks
"""


def describe(connection: Connection, name: str) -> Row:
    only = f"where analysis = {literal(name)}"
    (analysis,) = fetch_rows(connection, _ANALYSIS + only, "analysis")
    years = fetch_rows(connection, _YEARS + only, "year")
    analysis["risks"] = fetch_rows(connection, _RISKS + only, "parameter")
    location, notes = analysis["file"], analysis["notes"] or ""
    if location:
        analysis["file"] = file_name(location)
        notes = notes.replace(location, analysis["file"])
    return {
        **analysis,
        "notes": notes.splitlines(),
        "years": years,
        "summary": _sentences(analysis, years),
        "caveats": _caveats(years),
    }


def _caveats(years: list[Row]) -> list[str]:
    """Why years lack a figure. The note of a year that has one only gives what it covers."""
    by_note = defaultdict(list)
    for year in years:
        if year["note"]:
            by_note[year["note"] if year["tfr_standardized"] is None else _IN_PART].append(year)
    return [f"{periods(concerned)}: {note}" for note, concerned in by_note.items()]


def _sentences(analysis: Row, years: list[Row]) -> list[str]:
    if not analysis["converged"]:
        return ["The model did not converge, so there are no standardized figures."]
    whole = [year for year in years if None not in (year["tfr_crude"], year["tfr_standardized"])]
    if not whole:
        return ["No year has both a crude and a standardized total fertility rate."]
    first, last = whole[0], whole[-1]
    sentences = [
        f"In {periods([last])} the crude total fertility rate was {fixed(last['tfr_crude'])} "
        f"children per woman, and the standardized rate {fixed(last['tfr_standardized'])}"
        f"{_limits(last)}."
    ]
    if first is not last:
        sentences.append(
            f"In {periods([first])} they were {fixed(first['tfr_crude'])} and "
            f"{fixed(first['tfr_standardized'])}{_limits(first)}."
        )
    if analysis["first_age"] > 15 or analysis["last_age"] < 44:
        ages = f"{analysis['first_age']} to {analysis['last_age']}"
        sentences.append(f"These rates count the births at ages {ages} only.")
    if analysis["subset"]:
        sentences.append(f"They are of the women with {analysis['subset']}.")
    if analysis["misfit_factor"]:
        sentences.append(analysis["fit_warning"])
        if (own := last["tfr_baseline_observed"]) is not None:
            sentences.append(
                f"In {periods([last])} the baseline group\u2019s own rate was {fixed(own)}, where "
                f"the model has {fixed(last['tfr_standardized'])}."
            )
        return sentences
    return [*sentences, _meaning({risk["factor"].casefold() for risk in analysis["risks"]})]


def _meaning(factors: set[str]) -> str:
    if not factors:
        return "The model has no factors, so there is no mix of women to hold fixed."
    index = " Parity is held fixed too, so it is an index and not a family size."
    return (
        "The standardized rate is that of the baseline group, so its trend leaves out changes in "
        f"the mix of women.{index if 'parity' in factors else ''}"
    )


def _limits(year: Row) -> str:
    lower, upper = year["tfr_standardized_lower"], year["tfr_standardized_upper"]
    return "" if None in (lower, upper) else f" (95\u00a0% limits {fixed(lower)} to {fixed(upper)})"
