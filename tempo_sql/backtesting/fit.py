"""Learn the forecasts' weights from cut-offs: medians for the estimates, a quantile for widths."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from tempo_sql.backtesting.cutoffs import Cutoff
from tempo_sql.backtesting.regression import quantile_regression, rounded, width_regression
from tempo_sql.solvers import cohort_forecast
from tempo_sql.solvers.forecast_weights import Numbers, Weights
from tempo_sql.solvers.nowcast import (
    REVISION_LAGS,
    WIDTH_LAGS,
    nowcast,
    revision_terms,
    width_terms,
)

_RANGED_MEASURES = ("log_tfr", "mean_age", "log_tfr_slope_9", "median_age_slope_9")


def fit(cutoffs: Sequence[Cutoff]) -> Weights:
    """The estimates first, and then the widths to the errors that they leave."""
    settled = [cutoff for cutoff in cutoffs if cutoff.is_settled]
    centres = Weights(
        nowcast_revision=[_revision(settled, lag) for lag in REVISION_LAGS],
        nowcast_width=[],
        cohort_change=_cohort_change(cutoffs),
        cohort_width=[],
        fitted_ranges={name: _range(settled, name) for name in _RANGED_MEASURES},
    )
    return replace(
        centres,
        nowcast_width=[_nowcast_width(settled, centres, lag) for lag in WIDTH_LAGS],
        cohort_width=_cohort_width(cutoffs, centres),
    )


def _revision(settled: Sequence[Cutoff], lag: int) -> Numbers:
    terms, revisions, tfr = [], [], []
    for cutoff in settled:
        known = cutoff.known
        if known.trends.years > lag:
            terms.append(revision_terms(known.trends, known.tfr, known.shift.tfr_dagger))
            revisions.append((cutoff.settled_tfr_dagger - known.shift.tfr_dagger)[-1 - lag])
            tfr.append(known.tfr[-1 - lag])
    in_children = np.array(terms) * np.array(tfr)[:, None]
    return quantile_regression(in_children, np.array(revisions), 0.5)


def _nowcast_width(settled: Sequence[Cutoff], weights: Weights, lag: int) -> Numbers:
    terms, misses = [], []
    for cutoff in settled:
        known = cutoff.known
        if known.trends.years > lag:
            values = nowcast(known.trends, known.tfr, known.shift.tfr_dagger, weights)
            terms.append(width_terms(known.trends, lag))
            misses.append(abs(values - cutoff.settled_tfr_dagger)[-1 - lag] / known.tfr[-1 - lag])
    return width_regression(np.array(terms), np.array(misses))


def _cohort_change(cutoffs: Sequence[Cutoff]) -> Numbers:
    """Unfinished cohorts count as far as they were followed.

    Finished ones alone hold nothing of the last fifteen years, and a fit to them expects
    postponed births to be made up far more fully than they have been of late.
    """
    terms, changes = [], []
    for cutoff in cutoffs:
        known, rows = cutoff.known, cutoff.is_forecast
        later = cutoff.later_rates[rows]
        total = known.births_so_far[rows] + np.nansum(later, axis=1)
        cells = cohort_forecast.change_terms(known.surface, known.trends)[rows]
        terms.append(np.einsum("cat,ca->ct", cells, np.isfinite(later)) / total[:, None])
        changes.append(np.nansum(later - cohort_forecast.frozen(known.surface)[rows], 1) / total)
    return quantile_regression(np.concatenate(terms), np.concatenate(changes), 0.5)


def _cohort_width(cutoffs: Sequence[Cutoff], weights: Weights) -> Numbers:
    terms, misses = [], []
    for cutoff in cutoffs:
        known = cutoff.known
        rates = cohort_forecast.blended(known.surface, known.trends, weights)
        to_come = cutoff.followed(rates)
        rows = cutoff.is_completed & (to_come > 0)
        error = to_come - cutoff.followed(cutoff.later_rates)
        terms.append(cohort_forecast.width_terms(known.surface, known.trends)[rows])
        misses.append(np.abs(error[rows]) / to_come[rows])
    return width_regression(np.concatenate(terms), np.concatenate(misses))


def _range(settled: Sequence[Cutoff], measure: str) -> tuple[float, float]:
    values = [getattr(cutoff.known.trends, measure) for cutoff in settled]
    low, high = rounded([min(values), max(values)])
    return low, high
