"""What each method would have said at a cut-off, beside the truth: one row for each estimate."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from tempo_sql.backtesting.cutoffs import Cutoff
from tempo_sql.backtesting.origins import Origin, aged_women
from tempo_sql.solvers import cohort_forecast, cohort_shift, tfr_forecast
from tempo_sql.solvers.arrays import Floats, Ints
from tempo_sql.solvers.cohort_shift import ESTIMATORS
from tempo_sql.solvers.forecast_weights import Weights
from tempo_sql.solvers.nowcast import SETTLED_LAG, half_width, nowcast

SCHEMA = pa.schema(
    {
        "source": pa.string(),
        "population": pa.string(),
        "measure": pa.string(),
        "method": pa.string(),
        "cutoff_year": pa.int32(),
        "years_known": pa.int32(),
        "horizon": pa.int32(),
        "estimate": pa.float64(),
        "half_width": pa.float64(),
        "truth": pa.float64(),
    }
)

_FOLLOW_UP = 5  # the fewest later years on which an unfinished cohort is judged

_Columns = dict[str, Any]


def trials(cases: Iterable[tuple[Cutoff, Weights]], rivals: bool = True) -> pa.Table:
    """Try each cut-off with its weights. Without `rivals`, skip the two slow estimators."""
    cases = list(cases)
    settled = [cutoff.known.surface for cutoff, _ in cases if cutoff.is_settled]
    shifts = {
        name: iter(cohort_shift.estimates(settled, name)) for name in ESTIMATORS[1:] if rivals
    }
    parts: list[_Columns] = []
    for cutoff, weights in cases:
        if cutoff.is_settled:
            others = {name: next(each).tfr_dagger for name, each in shifts.items()}
            parts += _nowcast_trials(cutoff, weights, others)
        parts += _cohort_trials(cutoff, weights)
    return _table(parts)


def forecast_trials(cut: Sequence[Origin], weights: tfr_forecast.TfrWeights) -> pa.Table:
    """Try the forecast of the TFR and of births from each origin, beside frozen rates."""
    return _table(
        part
        for origin, women in zip(cut, aged_women(cut), strict=True)
        for part in _forecast_trials(origin, women, weights)
    )


def births_of(rates: Floats, women: Floats) -> Floats:
    """[horizon]: the births at the ages that have women, and NaN where none has."""
    births = rates * women
    return np.where(np.isnan(births).all(axis=-1), np.nan, np.nansum(births, axis=-1))


def _table(columns_of_parts: Iterable[_Columns]) -> pa.Table:
    if not (parts := list(columns_of_parts)):
        return SCHEMA.empty_table()
    part_of_row = np.repeat(np.arange(len(parts)), [len(part["truth"]) for part in parts])
    arrays = [
        # `from_pandas` only means that NaN is NULL.
        pa.array(np.concatenate(values), from_pandas=True)
        if np.ndim(values[0])
        else pa.array(values).take(part_of_row)
        for values in ([part[name] for part in parts] for name in SCHEMA.names)
    ]
    return pa.table(arrays, names=SCHEMA.names).cast(SCHEMA)


def _forecast_trials(
    origin: Origin, women: Floats, weights: tfr_forecast.TfrWeights
) -> Iterator[_Columns]:
    start, history, later = origin.start, origin.history, origin.later_rates
    key = (history.source, history.population, start.base_year, len(start.surface.years))
    truths = {"tfr": later.sum(axis=1), "births": births_of(later, origin.later(history.women))}
    in_logs = tfr_forecast.half_width(start.level, origin.chance, weights)
    for method, rates, width in (
        ("forecast", start.forecast(weights), in_logs),
        ("frozen", start.frozen(), np.nan),
    ):
        for measure, values in (("tfr", rates.sum(axis=1)), ("births", births_of(rates, women))):
            truth = truths[measure]
            to_end = np.abs(values * np.expm1(np.where(truth > values, width, -width)))
            if (rows := np.isfinite(values + truth)).any():
                figures = (tfr_forecast.HORIZONS, values, to_end, truth)
                yield _columns(key, measure, method, *(figure[rows] for figure in figures))


def _nowcast_trials(
    cutoff: Cutoff, weights: Weights, rivals: dict[str, Floats]
) -> Iterator[_Columns]:
    known = cutoff.known
    ours = nowcast(known.trends, known.tfr, known.shift.tfr_dagger, weights)
    estimates = {"nowcast": ours, "tfr": known.tfr, ESTIMATORS[0]: known.shift.tfr_dagger}
    lags = np.arange(min(known.trends.years, SETTLED_LAG))
    rows = -1 - lags
    truth = cutoff.settled_tfr_dagger[rows]
    our_width = half_width(known.trends, known.tfr, weights)[rows]
    for method, values in (estimates | rivals).items():
        width = our_width if method == "nowcast" else np.full(len(lags), np.nan)
        yield _columns(cutoff.key, "tfr_dagger", method, lags, values[rows], width, truth)


def _cohort_trials(cutoff: Cutoff, weights: Weights) -> Iterator[_Columns]:
    known = cutoff.known
    is_unfinished = cutoff.is_forecast & ~cutoff.is_completed & (cutoff.later_years >= _FOLLOW_UP)
    so_far, ages = known.births_so_far, known.surface.ages
    truth = so_far + cutoff.followed(cutoff.later_rates)
    forecasts = cohort_forecast.by_method(known.surface, known.shift.slopes, known.trends, weights)
    for method, rates in forecasts.items():
        values, width = so_far + cutoff.followed(rates), np.full(len(ages), np.nan)
        if method == cohort_forecast.DEFAULT_METHOD:
            cells = cohort_forecast.half_width(known.surface, known.trends, rates, weights)
            width = cutoff.followed(cells)
        for measure, rows in (("cfr", cutoff.is_completed), ("fertility_so_far", is_unfinished)):
            if rows.any():
                yield _columns(
                    cutoff.key, measure, method, ages[rows], values[rows], width[rows], truth[rows]
                )


def _columns(
    key: tuple[str, str, int, int],
    measure: str,
    method: str,
    horizons: Ints,
    estimates: Floats,
    half_widths: Floats,
    truths: Floats,
) -> _Columns:
    values = (*key[:2], measure, method, *key[2:], horizons, estimates, half_widths, truths)
    return dict(zip(SCHEMA.names, values, strict=True))
