"""Goldstein and Cassidy's cohort shifts: the slope S′(c), and TFR†(t) = Σ f (1 + S′)."""

from collections.abc import Callable, Sequence

import numpy as np
from msgspec import Struct
from numpy.lib.stride_tricks import sliding_window_view

from tempo_sql.solvers.arrays import Bools, Floats, windows, zero_if_missing
from tempo_sql.solvers.blocks import Progress, in_blocks
from tempo_sql.solvers.surface import Surface, side_by_side

ESTIMATORS = ("iterated_mean", "peak_mean", "derivative_median")
MIN_YEARS = 5
MAX_ITERATIONS = 100

_MIN_COHORT_SUM = 0.01
_SETTLED = 0.005
_OLDEST_MEDIAN_AGE = 45
# The median jumps from one age's ratio to another's, so it can cycle: later passes take half steps.
_UNDAMPED_MEDIAN_PASSES = 8
_MAX_MEDIAN_PASSES = 30

# From each run's quantum by year to its S′ by cohort, NaN where that is not identified.
_SlopeRule = Callable[[Floats], Floats]


class CohortShift(Struct, frozen=True):
    slopes: Floats  # one for each of the surface's cohorts; 0 where not identified
    is_identified: Bools
    tfr_dagger: Floats  # one for each of its years
    iterations: int
    converged: bool
    is_settled: bool  # converged, or cycling too narrowly to matter


def estimate(surface: Surface, estimator: str = "iterated_mean") -> CohortShift:
    """Estimate the shifts on one unbroken run of at least `MIN_YEARS` years."""
    check_estimator(estimator)
    return estimates([surface], estimator)[0]


@in_blocks(kind=lambda run: run.ages.tobytes(), cells=lambda run: run.rates.size)
def estimates(runs: Sequence[Surface], estimator: str) -> list[CohortShift]:
    """As `estimate`, for many runs at once."""
    block, lengths = side_by_side(runs), [len(run.years) for run in runs]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if estimator == "iterated_mean":
            return _iterate(block, lengths, _truncated_means, block.observed.sum(axis=2), 1e-9)
        if estimator == "peak_mean":
            return _iterate(block, lengths, _truncated_means, block.observed.max(axis=2), np.inf)
        # A flat quantum makes the first pass equation 4.
        flat = 1.0 * np.greater.outer(lengths, range(len(block.years)))
        passes = _MAX_MEDIAN_PASSES, _UNDAMPED_MEDIAN_PASSES
        return _iterate(block, lengths, _derivative_medians, flat, 1e-4, *passes)


def check_estimator(estimator: str) -> None:
    if estimator not in ESTIMATORS:
        raise ValueError(f"estimator must be one of {', '.join(ESTIMATORS)}, not {estimator!r}")


def _iterate(
    block: Surface,
    lengths: list[int],
    rule: Callable[[Surface], _SlopeRule],
    quantum: Floats,
    tolerance: float,
    max_passes: int = MAX_ITERATIONS,
    undamped_passes: int = MAX_ITERATIONS,
) -> list[CohortShift]:
    tfr = block.observed.sum(axis=2)
    # Steps are judged against it, so that scaling the rates changes nothing else.
    level = np.maximum(tfr.sum(axis=1) / lengths, 1e-300)
    progress, slopes_given = Progress(len(lengths)), rule(block)
    for passes in range(1, max_passes + 1):
        raw = slopes_given(quantum)
        is_identified = np.isfinite(raw)
        slopes = np.where(is_identified, raw, 0.0)
        tfr_dagger = tfr + np.vecdot(block.observed, block.by_period(slopes))
        step = tfr_dagger - quantum
        movement = np.abs(step).max(axis=1) / level
        is_done = (movement <= tolerance) | (passes == max_passes)
        counts = np.full(len(movement), passes)
        if progress.finish(is_done, slopes, is_identified, tfr_dagger, counts, movement):
            break
        quantum = quantum + (step if passes < undamped_passes else step / 2)
        if (rows := progress.narrow()) is not None:
            block = Surface(block.years, block.ages, block.rates[rows])
            slopes_given, quantum, tfr, level = rule(block), quantum[rows], tfr[rows], level[rows]

    slopes, is_identified, tfr_dagger, counts, movement = progress.results
    return [
        CohortShift(
            slopes[run, : years + len(block.ages) - 1],
            is_identified[run, : years + len(block.ages) - 1],
            tfr_dagger[run, :years],
            iterations=int(counts[run]),
            converged=moved <= tolerance,
            is_settled=moved <= max(tolerance, _SETTLED),
        )
        for run, (years, moved) in enumerate(zip(lengths, movement.tolist(), strict=True))
    ]


def _truncated_means(block: Surface) -> _SlopeRule:
    """Equations 2.18–2.20 (2016), on the ages seen for all of cohorts c − 1, c and c + 1."""
    ages = block.ages.astype(np.float64)
    rates = block.by_cohort(block.rates)
    shared, trio = shared_ages(rates)
    observed, trio_by_age = zero_if_missing(rates), trio * ages
    runs, rows = np.arange(len(rates))[:, None], np.arange(shared.shape[1])
    ends = np.stack([len(ages) - 1 - shared[..., ::-1].argmax(axis=2), shared.argmax(axis=2)])
    end_ages, end_rates = ages[ends], trio[1, runs, rows, ends]

    # Cohort c meets year c + a at age a, so its row of weights is a window on the padded years.
    weights = np.zeros((len(rates), len(block.years) + 2 * (len(ages) - 1)))
    year_weights = weights[:, len(ages) - 1 :][:, : len(block.years)]
    cohort_weights = windows(weights, len(ages))
    trio_weights = np.moveaxis(sliding_window_view(cohort_weights, 3, axis=1), 3, 0)
    end_years = runs * weights.shape[1] + rows + 1 + ends

    def slopes_given(quantum: Floats) -> Floats:
        year_weights[:] = np.where(quantum > 0, 1 / quantum, 0.0)
        total, age_total = np.vecdot(trio, trio_weights), np.vecdot(trio_by_age, trio_weights)
        before, mean, after = age_total / total
        at_high, at_low = end_rates * weights.take(end_years) * (mean - end_ages)
        truncation = (at_high - at_low) / total[1]
        slopes = np.full(rates.shape[:2], np.nan)
        # The threshold is on all of a cohort's observed ages, as in Goldstein's program.
        is_large = np.vecdot(observed, cohort_weights) >= _MIN_COHORT_SUM
        is_enough = is_large[:, :-2] & is_large[:, 1:-1] & is_large[:, 2:]
        slopes[:, 1:-1] = np.where(is_enough, (after - before) / 2 / (1 + truncation), np.nan)
        return slopes

    return slopes_given


def shared_ages(rates: Floats) -> tuple[Bools, Floats]:
    """Where each inner cohort and both its neighbours were seen, and the rates of the three there.

    It takes [run, cohort, age]. The three rates, zero elsewhere, are [side, run, cohort, age].
    """
    is_seen = np.isfinite(rates)
    shared = is_seen[:, :-2] & is_seen[:, 1:-1] & is_seen[:, 2:]
    trio = np.zeros((3, *shared.shape))
    for side, cells in zip(trio, (rates[:, :-2], rates[:, 1:-1], rates[:, 2:]), strict=True):
        np.copyto(side, cells, where=shared)
    return shared, trio


def _derivative_medians(block: Surface) -> _SlopeRule:
    """Equations 4 and 5 (2010) by central differences, and their median over a cohort's ages."""
    rates = block.rates
    by_age, by_year = np.full((2, *rates.shape), np.nan)
    by_age[..., 1:-1] = (rates[..., 2:] - rates[..., :-2]) / 2
    by_year[:, 1:-1] = (rates[:, 2:] - rates[:, :-2]) / 2
    # The first age has no difference, so it does no harm where none is young enough.
    used = max(int((block.ages <= _OLDEST_MEDIAN_AGE).sum()), 1)
    level, across, along = (
        block.by_cohort(cells)[..., :used].copy() for cells in (rates, by_age, by_age + by_year)
    )

    shares = block.by_cohort(rates / block.observed.sum(axis=2, keepdims=True))
    sums = np.zeros((len(rates), len(block.cohorts) + 2))
    sums[:, 1:-1] = zero_if_missing(shares).sum(axis=2)
    across[windows(sums, 3).min(axis=2) < _MIN_COHORT_SUM] = np.nan

    age_count = len(block.ages)
    firsts = np.arange(0, level.size, used).reshape(level.shape[:2])
    growth = np.zeros((len(rates), len(block.years) + 2 * (age_count - 1)))
    inner_growth = growth[:, age_count:][:, : len(block.years) - 2]
    growth_of_cell = windows(growth, age_count)[..., :used]
    factors = np.empty_like(level)

    def slopes_given(quantum: Floats) -> Floats:
        inner_growth[:] = (quantum[:, 2:] - quantum[:, :-2]) / (2 * quantum[:, 1:-1])
        np.divide(across, along - level * growth_of_cell, out=factors)
        np.copyto(factors, np.inf, where=~np.isfinite(factors))
        factors.sort()
        counts = factors.argmax(axis=2)  # the first infinite one: the first age is never usable
        middle = factors.take(firsts + np.maximum(counts - 1, 0) // 2)
        medians: Floats = (middle + factors.take(firsts + counts // 2)) / 2
        return medians - 1

    return slopes_given
