"""Learn the weights of the TFR's forecast from how series went on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields

import numpy as np

from tempo_sql.backtesting.regression import quantile_regression, rounded, width_regression
from tempo_sql.solvers import tfr_forecast
from tempo_sql.solvers.arrays import Bools, Floats, Ints
from tempo_sql.solvers.tfr_forecast import HORIZONS, Level, Regression, TfrWeights
from tempo_sql.solvers.trends import last_slope

FIRST_ORIGIN = 1960
HIGH_TFR = 2.5  # the regression for the transition is fitted above this

_FITTED_HORIZONS = np.isin(HORIZONS, (1, 2, 3, 5, 7, 10, 12, 15))
_ERROR_GROWTH = HORIZONS**0.75  # rows are divided by this, so that far years do not outweigh near
_TESTED_HORIZON = 5


@dataclass(frozen=True)
class Examples:
    """One row for each year from which a series could have been forecast."""

    origins: Ints
    tfrs: Floats
    slopes: Floats
    terms: Floats  # [example, horizon, term]
    width_terms: Floats
    changes: Floats  # [example, horizon], in log TFR; NaN beyond the series

    def known_in(self, year: float) -> Bools:
        """[example, horizon]: the outcomes that were known by the end of that year."""
        is_known: Bools = np.isfinite(self.changes) & (self.origins[:, None] + HORIZONS <= year)
        return is_known


def examples(cases: Iterable[tuple[int, Level, Floats, Floats]]) -> Examples:
    """Stack cases of an origin, its level, its terms, and the TFRs of any years after it."""
    rows = [
        (
            origin,
            np.exp(level.logs[-1]),
            last_slope(level.logs, 5),
            terms,
            tfr_forecast.width_terms(level),
            np.log(np.append(later, np.full(len(HORIZONS), np.nan))[: len(HORIZONS)])
            - level.logs[-1],
        )
        for origin, level, terms, later in cases
        if origin >= FIRST_ORIGIN
    ]
    return Examples(*(np.array([row[i] for row in rows]) for i in range(len(fields(Examples)))))


def fit_tfr(
    after_transition: Examples, in_transition: Examples, year: float = np.inf
) -> TfrWeights:
    """The weights from what was known by the end of `year`."""
    both = (after_transition, in_transition)
    tested = [(each, each.known_in(year)[:, _TESTED_HORIZON - 1]) for each in both]
    return TfrWeights(
        _regression(after_transition, year),
        _regression(in_transition, year),
        tested_tfr=_range([each.tfrs[rows] for each, rows in tested]),
        tested_slope=_range([each.slopes[rows] for each, rows in tested]),
    )


def _regression(known: Examples, year: float) -> Regression:
    rows = known.known_in(year) & _FITTED_HORIZONS
    change = quantile_regression(
        (known.terms / _ERROR_GROWTH[:, None])[rows], (known.changes / _ERROR_GROWTH)[rows], 0.5
    )
    misses = np.abs(known.changes - known.terms @ change)
    return Regression(change, width_regression(known.width_terms[rows], misses[rows]))


def _range(parts: Sequence[Floats]) -> list[float]:
    values = np.concatenate(parts)
    return rounded([values.min(), values.max()])
