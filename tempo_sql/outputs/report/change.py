"""How much of a series' recent change is timing, by a method of each kind.

The part that is timing is the change in the gap between the observed and the adjusted rate, so that a
reader can check it against their two lines.
"""

import itertools
import math
import statistics

from tempo_sql.outputs.report import findings
from tempo_sql.outputs.report.age_trend import last_run
from tempo_sql.outputs.report.tables import Row

# The longer span is taken if the rate changed little in the shorter.
_YEARS, _MORE_YEARS, _FEWEST_YEARS = 10, 20, 3
# Of each kind, the first that has both years is shown.
_METHODS = (
    ("tfr_dagger_nowcast", "tfr_dagger"),
    ("tfr_bf_smoothed", "tfr_bf", "tfr_bf_all_orders_smoothed", "tfr_bf_all_orders"),
)
# In children per woman: the least change that is split, and what methods that agree may both be off by.
_SMALLEST_CHANGE, _METHODS_ERROR = 0.1, 0.03
# The least step from the span's end to the last year that is worth a sentence.
_SMALLEST_STEP = 0.05


def recent(years: list[Row], doubts: list[Row]) -> Row | None:
    """Returns the change over the last ten or twenty of `years`, or None if they are too few."""
    span = _span(years)
    return describe(span, years[-1], doubts) if len(span) > _FEWEST_YEARS else None


def _span(years: list[Row]) -> list[Row]:
    run = last_run({row["year"]: row for row in years}, years[-1]["year"]) if years else []
    # An adjustment by year needs the years before and after.
    spans = [run[1:-1][-length - 1 :] for length in (_YEARS, _MORE_YEARS)]
    changed = (
        span for span in spans if span and abs(span[-1]["tfr"] - span[0]["tfr"]) >= _SMALLEST_CHANGE
    )
    return next(changed, spans[0])


def describe(span: list[Row], latest: Row, doubts: list[Row]) -> Row:
    first, last = span[0], span[-1]
    change = last["tfr"] - first["tfr"]
    error = _error(first, last)
    names = [
        next((name for name in kind if None not in (first.get(name), last.get(name))), None)
        for kind in _METHODS
    ]
    methods = [
        {
            "method": name,
            "from_tempo": change - (last[name] - first[name]),
            "is_unreliable": any(
                findings.causes(doubts, name, end["year"]) for end in (first, last)
            ),
            "first_gap": first[name] - first["tfr"],
        }
        for name in names
        if name
    ]
    return {
        "first_year": first["year"],
        "last_year": last["year"],
        "first_tfr": first["tfr"],
        "last_tfr": last["tfr"],
        "latest_tfr": latest["tfr"],
        "has_moved_since": abs(latest["tfr"] - last["tfr"])
        >= max(_SMALLEST_STEP, 2 * _error(last, latest)),
        "size": _size(abs(change), error, span),
        "shares": _shares(methods, change, error),
        "has_break": any("break" in (row.get("flags") or "") for row in span[1:]),
        "methods": methods,
    }


def _error(*years: Row) -> float:
    """The standard error of the difference between two TFRs, or 0 for printed rates."""
    return math.hypot(*(year.get("tfr_se") or 0 for year in years))


def _size(change: float, error: float, span: list[Row]) -> str:
    if change < _SMALLEST_CHANGE:
        return "slight"
    if error:
        return "chance" if change < 2 * error else "clear"
    rates = [year["tfr"] for year in span]
    return "erratic" if _swings(rates) and change < 2 * _scatter(rates) else "clear"


def _swings(rates: list[float]) -> bool:
    """Whether the line turns in over a third of its years. Noise alone turns it in two thirds."""
    steps = [after - before for before, after in itertools.pairwise(rates)]
    return statistics.fmean(a * b < 0 for a, b in itertools.pairwise(steps)) > 1 / 3


def _scatter(rates: list[float]) -> float:
    """What stands in for `_error` where there are no counts: the noise that the line's bends imply."""
    bends = [abs(a - 2 * b + c) for a, b, c in zip(rates, rates[1:], rates[2:], strict=False)]
    # A bend has three times the variance of a difference, and a median size of 0.674 deviations.
    return statistics.median(bends) / 0.674 / math.sqrt(3)


def _shares(methods: list[Row], change: float, error: float) -> list[float] | None:
    """The least and the most of the change that may be timing, from 0 to 1."""
    parts = [method["from_tempo"] for method in methods if not method["is_unreliable"]]
    if not parts or not change:
        return None
    margin = (_METHODS_ERROR + 2 * error) / abs(change)
    shares = [part / change for part in parts]
    return [min(1, max(0, share)) for share in (min(shares) - margin, max(shares) + margin)]
