"""The sampling variance of TFR†, which depends on every cell of its run through the slopes S′."""

from collections.abc import Sequence

import numpy as np

from tempo_sql.solvers.arrays import Bools, Floats, Ints
from tempo_sql.solvers.blocks import in_blocks
from tempo_sql.solvers.cohort_shift import CohortShift, estimates, shared_ages
from tempo_sql.solvers.surface import Surface, side_by_side

_DRAWS, _SEED = 100, 0


def tfr_dagger_variances(runs: Sequence[tuple[Surface, Surface]], estimator: str) -> list[Floats]:
    """For each run's years, given its rates and their variances. NaN where it does not settle."""
    shifts = estimates([rates for rates, _ in runs], estimator)
    settled = [(*run, shift) for run, shift in zip(runs, shifts, strict=True) if shift.is_settled]
    if estimator == "iterated_mean":
        variances = iter(_by_delta_method(settled))
    else:  # peaks and medians have no useful derivative
        variances = (_by_simulation(run, cells.rates, estimator) for run, cells, _ in settled)
    return [
        np.where(shift.tfr_dagger >= 0, next(variances) if shift.is_settled else np.nan, np.nan)
        for shift in shifts
    ]


def _by_simulation(surface: Surface, variances: Floats, estimator: str) -> Floats:
    """Draw the births again, always from the same seed."""
    is_drawn = variances > 0
    exposures = surface.rates[is_drawn] / variances[is_drawn]
    # Rounded, since sums taken in another order must not change a draw.
    births = (surface.rates[is_drawn] * exposures).round(3)
    draws = np.tile(surface.rates, (_DRAWS, 1, 1))
    random = np.random.default_rng(_SEED)
    draws[:, is_drawn] = random.poisson(births, (_DRAWS, len(births))) / exposures
    shifts = estimates([Surface(surface.years, surface.ages, rates) for rates in draws], estimator)
    results = [shift.tfr_dagger for shift in shifts if shift.is_settled]
    if len(results) < _DRAWS / 4:
        return np.full(len(surface.years), np.nan)
    variance: Floats = np.var(results, axis=0, ddof=1)
    return variance


@in_blocks(
    kind=lambda run: (len(run[0].years), run[0].ages.tobytes()),
    cells=lambda run: 3 * run[0].rates.size,
)
def _by_delta_method(runs: Sequence[tuple[Surface, Surface, CohortShift]]) -> list[Floats]:
    """Differentiate the fixed point q = Σ f (1 + S′(f / q)) of iterated_mean."""
    block = side_by_side([rates for rates, _, _ in runs])
    variances = np.array([cells.observed for _, cells, _ in runs])
    slopes, is_identified, tfr_dagger = (
        np.array([getattr(shift, name) for *_, shift in runs])
        for name in ("slopes", "is_identified", "tfr_dagger")
    )
    count, cohorts = len(block.years), len(block.cohorts)
    quantum = np.where(tfr_dagger > 0, tfr_dagger, np.inf)[..., None]
    years, ages = np.arange(count)[:, None], np.arange(len(block.ages))
    cohort_of_cell = years + ages[::-1]

    # [side, year, age]: the slopes of three cohorts that a cell enters, and how much it moves each.
    sides = np.arange(3)[:, None, None]
    entered = (cohort_of_cell + 1 - sides) % cohorts  # the first and the last have no gradient
    gradients = _slope_gradients(block, block.rates / quantum, slopes, is_identified)
    places = (sides * cohorts + entered) * len(ages) + ages
    effects = gradients.reshape(len(runs), -1).take(places, axis=1) / quantum[:, None]
    # [year, cohort]: the weight of a slope in a year's TFR†.
    weights = np.zeros((len(runs), count, cohorts))
    weights[:, years, cohort_of_cell] = block.observed

    def through_slopes(cells: Floats) -> Floats:
        """[year, cells' year]: how TFR† moves when one year's cells move by so much."""
        return weights @ _summed(effects * cells[:, None], entered, years, (cohorts, count))

    direct = 1 + block.by_period(slopes)
    crossed = through_slopes(direct * variances)
    products = effects[:, :, None] * (effects * variances[:, None])[:, None]
    of_slopes = _summed(products, entered[:, None], entered, (cohorts, cohorts))
    covariance = weights @ of_slopes @ weights.mT + crossed + crossed.mT
    covariance[:, years, years] += np.vecdot(direct**2, variances)[..., None]
    response = np.linalg.inv(np.eye(count) + through_slopes(block.observed / quantum))
    return list(np.vecdot(response @ covariance, response))


def _summed(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Floats:
    """Return for each run a matrix of the sums of its values that fall on each row and column."""
    places = (rows * shape[1] + columns).ravel()
    sums = [np.bincount(places, run.ravel(), shape[0] * shape[1]) for run in values]
    return np.array(sums, np.float64).reshape(-1, *shape)


def _slope_gradients(
    block: Surface, normalised: Floats, slopes: Floats, is_identified: Bools
) -> Floats:
    """[run, side, cohort, age]: how S′(c) moves with the normalised rates of c − 1, c and c + 1."""
    ages = block.ages.astype(np.float64)
    shared, trio = shared_ages(block.by_cohort(normalised))
    low, high = ages[shared.argmax(axis=2)], ages[-1 - shared[..., ::-1].argmax(axis=2)]
    edges = (ages == high[..., None]).astype(np.float64) - (ages == low[..., None])

    gradients = np.zeros((len(slopes), 3, len(block.cohorts), len(ages)))
    with np.errstate(divide="ignore", invalid="ignore"):
        total = np.einsum("...a->...", trio)[..., None]
        before, of_mean, after = (ages - np.vecdot(trio, ages)[..., None] / total) / total
        at_edges = edges * trio[1]
        truncation = -np.vecdot(at_edges, of_mean)[..., None]
        edge_rates = np.vecdot(edges, trio[1])[..., None]
        of_truncation = (edge_rates * of_mean - truncation) / total[1] - edges * of_mean
        factors = -1 / 2, -slopes[:, 1:-1, None], 1 / 2
        is_used = shared & is_identified[:, 1:-1, None]
        for side, part in enumerate((before, of_truncation, after)):
            gradient = part * (factors[side] / (1 + truncation))
            np.copyto(gradients[:, side, 1:-1], gradient, where=is_used)
    return gradients
