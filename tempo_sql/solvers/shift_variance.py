"""The sampling variance of TFR†, which depends on every cell of its run through the slopes S′."""

import numpy as np

from tempo_sql.solvers.arrays import Floats, Ints
from tempo_sql.solvers.cohort_shift import CohortShift, estimate
from tempo_sql.solvers.surface import Surface

_DRAWS, _SEED = 100, 0


def tfr_dagger_variance(surface: Surface, variances: Floats, estimator: str) -> Floats:
    """For each year, given the variance of each rate. NaN where the estimator does not settle."""
    shift = estimate(surface, estimator)
    if not shift.is_settled:
        return np.full(len(surface.years), np.nan)
    if estimator == "iterated_mean":
        variance = _by_delta_method(surface, np.nan_to_num(variances), shift)
    else:  # peaks and medians have no useful derivative
        variance = by_simulation(surface, variances, estimator)
    return np.where(shift.tfr_dagger >= 0, variance, np.nan)


def by_simulation(surface: Surface, variances: Floats, estimator: str) -> Floats:
    """Draw the births again, always from the same seed."""
    is_drawn = variances > 0
    exposures = surface.rates[is_drawn] / variances[is_drawn]
    random, results = np.random.default_rng(_SEED), []
    # Rounded, since sums taken in another order must not change a draw.
    births = (surface.rates[is_drawn] * exposures).round(3)
    for _ in range(_DRAWS):
        rates = surface.rates.copy()
        rates[is_drawn] = random.poisson(births) / exposures
        shift = estimate(Surface(surface.years, surface.ages, rates), estimator)
        if shift.is_settled:
            results.append(shift.tfr_dagger)
    if len(results) < _DRAWS / 4:
        return np.full(len(surface.years), np.nan)
    variance: Floats = np.var(results, axis=0, ddof=1)
    return variance


def _by_delta_method(surface: Surface, variances: Floats, shift: CohortShift) -> Floats:
    """Differentiate the fixed point q = Σ f (1 + S′(f / q)) of iterated_mean."""
    count, cohorts = len(surface.years), len(surface.cohorts)
    quantum = np.where(shift.tfr_dagger > 0, shift.tfr_dagger, np.inf)[:, None]
    normalised = surface.rates / quantum
    years, ages = np.arange(count)[:, None], np.arange(len(surface.ages))
    cohort_of_cell = years + ages[::-1]

    # [side, year, age]: the slopes of three cohorts that a cell enters, and how much it moves each.
    sides = np.arange(3)[:, None, None]
    entered = (cohort_of_cell + 1 - sides) % cohorts  # the first and the last have no gradient
    effects = _slope_gradients(surface, normalised, shift)[sides, entered, ages] / quantum
    # [year, cohort]: the weight of a slope in a year's TFR†.
    weights = np.zeros((count, cohorts))
    weights[years, cohort_of_cell] = surface.observed

    def through_slopes(cells: Floats) -> Floats:
        """[year, cells' year]: how TFR† moves when one year's cells move by so much."""
        return weights @ _summed(effects * cells, entered, years, (cohorts, count))

    direct = 1 + shift.slopes[cohort_of_cell]
    crossed = through_slopes(direct * variances)
    of_slopes = _summed(
        effects[:, None] * (effects * variances), entered[:, None], entered, (cohorts, cohorts)
    )
    covariance = weights @ of_slopes @ weights.T + crossed + crossed.T
    covariance += np.diag((direct**2 * variances).sum(axis=1))
    response = np.linalg.inv(np.eye(count) + through_slopes(surface.observed / quantum))
    variance: Floats = ((response @ covariance) * response).sum(axis=1)
    return variance


def _summed(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Floats:
    """Return a matrix of the sums of the values that fall on each row and column."""
    sums = np.bincount((rows * shape[1] + columns).ravel(), values.ravel(), shape[0] * shape[1])
    return np.asarray(sums, np.float64).reshape(shape)


def _slope_gradients(surface: Surface, normalised: Floats, shift: CohortShift) -> Floats:
    """[side, cohort, age]: how S′(c) moves with the normalised rates of c − 1, c and c + 1."""
    ages = surface.ages.astype(np.float64)
    unseen = np.full((1, len(ages)), np.nan)
    cells = np.concatenate([unseen, surface.by_cohort(normalised), unseen])
    trio = np.stack([cells[:-2], cells[1:-1], cells[2:]])
    shared = np.isfinite(trio.sum(axis=0))
    trio = np.where(shared, trio, 0.0)
    is_low = shared & (shared.cumsum(axis=1) == 1)
    is_high = shared & (shared[:, ::-1].cumsum(axis=1)[:, ::-1] == 1)
    edges = is_high.astype(np.float64) - is_low

    with np.errstate(divide="ignore", invalid="ignore"):
        total = trio.sum(axis=2, keepdims=True)
        of_mean = (ages - (trio @ ages)[..., None] / total) / total
        truncation = -(edges * trio[1] * of_mean[1]).sum(axis=1, keepdims=True)
        edge_rates = (edges * trio[1]).sum(axis=1, keepdims=True)
        of_truncation = (edge_rates * of_mean[1] - truncation) / total[1] - edges * of_mean[1]
        own = -shift.slopes[:, None] * of_truncation
        gradients = np.stack([-of_mean[0] / 2, own, of_mean[2] / 2]) / (1 + truncation)
    return np.where(shared & shift.is_identified[:, None], gradients, 0.0)
