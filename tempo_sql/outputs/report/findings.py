"""A series' findings and the flags of its figures, reworded for those who only read the report."""

import functools
import math
from collections import defaultdict

from tempo_sql.database.connection import Connection
from tempo_sql.outputs.report import provenance
from tempo_sql.outputs.report.catalogue import in_words
from tempo_sql.outputs.report.selection import SeriesKey
from tempo_sql.outputs.report.tables import Row, by_series, rows_of
from tempo_sql.regexes import regex

# Left out: what an indicator needs or assumes, which the catalogue says once for all series; estimators and
# tables that the report does not show; and what has a place of its own on the page.
_FINDINGS = """
select source, population, "check", severity, year, indicator, message
from findings
anti join catalogue.needs using ("check", indicator)
where flag is null
    and "check" not in (
        'assumed_sex_ratio', 'no_central_difference', 'no_forecast', 'estimator_far_from_tfr',
        'unused_figures', 'held_back'
    )
    and not ("check" = 'not_converged' and indicator is null)
"""

# A year's own flags, such as provisional, have no finding, and reach the page with the year.
_DOUBTS = """
with by_indicator as (
    select
        source, population, case when cohort is null then 'period' else 'cohort' end as perspective,
        indicator, flag, "check", list_sort(list_distinct(list(coalesce(cohort, year)))) as places
    from findings
    where flag is not null and not regexp_matches(indicator, '_(lower|upper)$')
    group by all
)

select source, population, perspective, flag, "check", places, list_sort(list(indicator)) as indicators
from by_indicator
group by all
"""

# Why a figure is unreliable, the most basic cause first. Each holds for any year that it is said of.
CAUSES = {
    "impossible_rate": "The data hold a birth rate that no population can have.",
    "implausible_tfr": "The data add up to a rate that no population can have.",
    "sampling_error": "There are too few births.",
    "across_break": "It is taken across a break in the series.",
    "across_jump": "It is taken across a sudden jump in mothers’ ages.",
    "cohorts_move": "It follows generations, but many of these women move in or out.",
    "large_tempo": "Mothers’ ages changed too fast for the method.",
    "first_births_above_one": "It implies more than one first birth per woman.",
    "far_from_tfr": "It is too far from the observed rate to be an effect of timing.",
    "far_from_cfr": "It is too far from the number of children that these women had.",
    "nowcast_outside_range": "This population is far from those that the method learned from.",
    "forecast_outside_range": "This population is far from those that the method learned from.",
    "forecast_from_low_fertility": "Forecasts for young women at so low a rate have missed widely.",
}
_RANKS = {check: rank for rank, check in enumerate(CAUSES)}

# In place of messages that speak of settings, columns and remedies. The page adds their years.
_REWORDED = {
    "awaits_births": "The source has no births by the mother’s age.",
    "awaits_exposure": "The source has births, but not the number of women.",
    "negative_family_share": "Some family sizes come out below zero, through migration or too few births.",
    "no_birth_orders": "There are no birth orders, which childlessness and adjusting by year need.",
    "not_converged": "The adjustment by generation did not settle.",
    "stale_source": "The source has not been updated for longer than expected.",
}
# What a message tells the operator to do, up to the end of its sentence.
_REMEDY = regex(r"(?:\.|:) (?:[Ll]oad|[Cc]heck|Run|Give|If that is)\b.*?\.(?= [A-Z]|$)")

# Why the last year has no TFR†.
_NO_ADJUSTMENT = {
    "periods_longer_than_a_year": "The adjustment needs single years, not longer periods.",
    "short_run": "The adjustment needs data that end in at least five unbroken years.",
    "not_converged": "The adjustment found no stable answer, as can happen where births are few.",
}


def general(connection: Connection) -> dict[SeriesKey, list[Row]]:
    """Returns the findings that explain no flag."""
    locations = provenance.locations(connection)
    found: dict[SeriesKey, list[Row]] = defaultdict(list)
    order = 'severity desc, "check", year, message'
    for key, columns in by_series(connection, _FINDINGS, order).items():
        for row in rows_of(columns):
            message = provenance.without_folders(row["message"], locations[key[0]])
            found[key].append({**row, "message": for_readers(row["check"], message)})
    return found


@functools.lru_cache(maxsize=4096)
def for_readers(check: str, message: str) -> str:
    """Returns a finding's message in words, and without its remedy."""
    return _REWORDED.get(check) or in_words(_REMEDY.sub(".", message))


def doubts(connection: Connection) -> dict[SeriesKey, list[Row]]:
    """Returns each flag with its check, its indicators and their `places`: years or cohorts.

    The most basic causes come first.
    """
    found: dict[SeriesKey, list[Row]] = defaultdict(list)
    for key, columns in by_series(connection, _DOUBTS, '"check", indicators').items():
        found[key] = sorted(rows_of(columns), key=lambda row: _RANKS.get(row["check"], len(_RANKS)))
    return found


def causes(doubts: list[Row], indicator: str, year: int) -> list[str]:
    """Returns why a period figure is unreliable, which is nothing if it is not."""
    return [
        CAUSES.get(doubt["check"], "")
        for doubt in doubts
        if (doubt["perspective"], doubt["flag"]) == ("period", "unreliable")
        and indicator in doubt["indicators"]
        and year in doubt["places"]
    ]


def why_no_tfr(findings: list[Row]) -> str:
    """Returns why no year has a TFR: a finding about the whole series, or else about its last year."""
    about_tfr = [found for found in findings if found.get("indicator") == "tfr"]
    last = max(
        about_tfr,
        key=lambda found: (found["severity"] == "warning", found.get("year") or math.inf),
        default=None,
    )
    return str(last["message"]) if last else "No year has a whole schedule of rates by age."


def why_no_adjustment(findings: list[Row]) -> str:
    """Returns why the last year has no TFR†: of the whole series, or else of its last run."""
    about_shifts = [found for found in findings if found["check"] in _NO_ADJUSTMENT]
    last = max(about_shifts, key=_precedence, default=None)
    return _NO_ADJUSTMENT[last["check"]] if last else "The data are not enough for an adjustment."


def _precedence(finding: Row) -> tuple[float, bool]:
    # A run of five to 24 years is also called short, which is not why it has no TFR†.
    return finding.get("year") or math.inf, finding["check"] != "short_run"
