"""What births by month add: estimates of the TFR since the last births by age, and yearly totals."""

from tempo_sql.outputs.report.tables import Row
from tempo_sql.outputs.report.wording import fixed

ESTIMATES = """
select source, population, year, tfr, tfr_lower, tfr_upper, months_observed, flags
from tfr_estimates
where tfr is not null
"""
# Shown only of a series that has nothing else.
BIRTHS = """
select
    source, population, year, sum(births)::double as births,
    case when bool_or(flags like '%provisional%') then 'provisional' end as flags
from monthly_indicators
semi join (from populations where last_year is null) using (source, population)
where coalesce(flags, '') not like '%incomplete%'
group by source, population, year
having count(births) = 12
"""

# The flags of an estimate that its interval does not allow for.
_DOUBTS = {
    "implausible": "it is implausibly far from the last observed rate",
    "break": "the months have a break",
    "distant": "the last births by age are over five years older",
    "outlier": "one month is far from those around it",
    "unlinked": "the months may cover other people than the births by age",
    "no_seasons": "the seasons of births are not known",
}
# In children per woman: about the width of an estimate's interval.
_CLOSE_ENOUGH = 0.02


def with_doubts(estimates: list[Row]) -> list[Row]:
    def doubt(flags: list[str]) -> str | None:
        return " and ".join(words for flag, words in _DOUBTS.items() if flag in flags) or None

    return [{**row, "doubt": doubt((row.get("flags") or "").split(","))} for row in estimates]


def not_yet_observed(estimates: list[Row], newer: Row) -> list[Row]:
    """Returns the estimates after the last year of the `newer` series of the same country.

    They are in doubt if the estimate for that year missed what it observed.
    """
    year, observed = newer["latest"]["year"], newer["latest"]["tfr"]
    later = [row for row in estimates if row["year"] > year]
    tried = next((row for row in estimates if row["year"] == year), None)
    if tried is None or abs(tried["tfr"] - observed) <= _CLOSE_ENOUGH:
        return later
    miss = (
        f"for {year} the same method gave {fixed(tried['tfr'])}, where {newer['source']} observed "
        f"{fixed(observed)}"
    )
    return [{**row, "doubt": " and ".join(filter(None, [miss, row["doubt"]]))} for row in later]


def sentence(estimate: Row) -> str:
    months = estimate["months_observed"]
    seen = {1: "one month", 12: "all twelve months"}.get(months, f"{months} months")
    figure = fixed(estimate["tfr"])
    lower, upper = estimate.get("tfr_lower"), estimate.get("tfr_upper")
    if lower is not None and upper is not None and fixed(lower) != fixed(upper):
        figure += f", probably between {fixed(lower)} and {fixed(upper)}"
    caution = f" Treat it with caution: {estimate['doubt']}." if estimate["doubt"] else ""
    return (
        f"The births counted in {seen} of {estimate['year']} suggest a rate of about {figure}. "
        f"That is an estimate, not an observed rate.{caution}"
    )
