"""What the page shows of each standardization."""

from collections import defaultdict

from tempo_sql.database.connection import Connection
from tempo_sql.database.quoting import literal
from tempo_sql.outputs.report.provenance import file_name
from tempo_sql.outputs.report.tables import Row, fetch_rows
from tempo_sql.outputs.report.wording import fixed, percent, periods

_IN_PART = "Not every age or month is covered."
# Two changes that differ by less than this share are taken to be the same.
_SMALLEST_SHARE = 0.03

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
    # With parity held fixed, each age has the rate of women of one parity, as no real woman does.
    analysis["is_index"] = any(risk["factor"].casefold() == "parity" for risk in analysis["risks"])
    return {
        **analysis,
        "notes": notes.splitlines(),
        "years": years,
        "result": _result(analysis, years),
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


def _result(analysis: Row, years: list[Row]) -> str | None:
    """What the changing mix of women did to the rate. Five-year means steady a survey's two ends."""
    if not analysis["converged"] or not analysis["risks"] or analysis["misfit_factor"]:
        return None
    for suffix, when in (("_5y", "around "), ("", "")):
        names = f"tfr_crude{suffix}", f"tfr_standardized{suffix}"
        whole = [year for year in years if all(year[name] for name in names)]
        if len(whole) > (5 if suffix else 1):
            crude, standardized = (whole[-1][name] / whole[0][name] for name in names)
            # Rounded first, so that the three figures add up as they are printed.
            mix = round(crude, 2) - round(standardized, 2)
            effect = f"{'raised' if mix > 0 else 'lowered'} it by {fixed(100 * abs(mix), 0)} points"
            return (
                f"From {when}{periods(whole[:1])} to {when}{periods(whole[-1:])} the fertility rate "
                f"{_moved(crude)}. Among women of the same kind "
                f"it {_moved(standardized)}, so the changing mix "
                f"of women {effect if abs(mix) >= _SMALLEST_SHARE else 'made little difference'}."
            )
    return None


def _moved(ratio: float) -> str:
    if abs(ratio - 1) < _SMALLEST_SHARE:
        return "hardly changed"
    return f"{'rose' if ratio > 1 else 'fell'} by {percent(abs(ratio - 1))}"


def _sentences(analysis: Row, years: list[Row]) -> list[str]:
    if not analysis["converged"]:
        return ["The model did not converge, so there are no standardized figures."]
    whole = [year for year in years if None not in (year["tfr_crude"], year["tfr_standardized"])]
    if not whole:
        return ["No year has both a crude and a standardized total fertility rate."]
    first, last = whole[0], whole[-1]
    kind = "index" if analysis["is_index"] else "rate"
    sentences = [
        f"In {periods([last])} the crude total fertility rate was {fixed(last['tfr_crude'])} "
        f"children per woman, and the standardized {kind} {fixed(last['tfr_standardized'])}"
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
    return [*sentences, _meaning(analysis)]


def _meaning(analysis: Row) -> str:
    if not analysis["risks"]:
        return "The model has no factors, so there is no mix of women to hold fixed."
    if analysis["is_index"]:
        return "The index is no number of children: only its changes mean anything."
    return "The standardized rate is that of the baseline group."


def _limits(year: Row) -> str:
    lower, upper = year["tfr_standardized_lower"], year["tfr_standardized_upper"]
    return "" if None in (lower, upper) else f" (95\u00a0% limits {fixed(lower)} to {fixed(upper)})"
