"""How a parent's areas differ from it, estimated from their noisy yearly differences.

An area's true difference is a first-order autoregression around zero plus a yearly shock, whose three
numbers are fitted to all the areas. Any area may also be an exception: it differs by a further
amount in all its years, before or from some year, or in one year alone. The estimate averages over
those possibilities by their probability, so that a plain exception is kept and not smoothed away.
"""

import itertools
from functools import lru_cache

import numpy as np

from tempo_sql.solvers.arrays import Floats

# The candidates for the autoregression's spread and memory and for the shock. Spreads and shocks are
# in units of an exception's typical size.
_SPREADS, _MEMORIES, _SHOCKS = np.array(
    list(
        itertools.product(
            np.geomspace(0.02, 1.5, 12), 1 - np.geomspace(0.5, 0.004, 7), np.geomspace(0.02, 0.5, 5)
        )
    )
).T
_EXCEPTION_SHARE = 0.1  # of areas, before their data are seen
_FAR = 8  # times the typical size: a group with hardly any births differs so, in all its years
_REFITS = 2
_MOST_AREAS_FITTED = 120  # more would not move three numbers
_AREAS_AT_ONCE = 20  # so that their arrays stay in the processor's cache


def pool(
    years: Floats, values: Floats, precisions: Floats, exception_size: float
) -> tuple[Floats, Floats]:
    """The expected true differences behind `values`, and their variances, all as [area, year].

    A precision is one over a value's sampling variance, or zero where there is no value.
    """
    values, precisions = values / exception_size, precisions * exception_size**2
    sample = slice(None, None, -(-len(values) // _MOST_AREAS_FITTED))
    fitted = _blocks(values[sample], precisions[sample])
    fits = np.hstack([_log_likelihoods(years, *block) for block in fitted])
    # Exceptions would have the other areas look more varied than they are, so fit again without them.
    covariance = _covariance(years, fits.sum(axis=1))
    for _ in range(_REFITS):
        is_ordinary = [_Exceptions(covariance, *block).is_none for block in fitted]
        covariance = _covariance(years, fits @ np.concatenate(is_ordinary))
    blocks = [_smooth(covariance, *block) for block in _blocks(values, precisions)]
    mean, variance = (np.concatenate(arrays) for arrays in zip(*blocks, strict=True))
    return mean * exception_size, variance * exception_size**2


def _blocks(values: Floats, precisions: Floats) -> list[tuple[Floats, Floats]]:
    starts = range(0, len(values), _AREAS_AT_ONCE)
    return [(values[at:][:_AREAS_AT_ONCE], precisions[at:][:_AREAS_AT_ONCE]) for at in starts]


def _log_likelihoods(years: Floats, values: Floats, precisions: Floats) -> Floats:
    """Each area's log likelihood under each candidate, by a Kalman filter, as [candidate, area]."""
    lasting, shock = _SPREADS**2, _SHOCKS**2
    mean, variance, total = np.zeros((3, len(values), len(lasting)))
    persistences = _MEMORIES ** np.diff(years, prepend=-np.inf)[:, None]
    by_year = zip(persistences, values.T[..., None], precisions.T[..., None], strict=True)
    for kept, value, precision in by_year:
        mean, variance = kept * mean, kept**2 * variance + (1 - kept**2) * lasting
        widening = 1 + (variance + shock) * precision
        error, weight = value - mean, precision / widening
        total -= np.log(widening) + error * error * weight
        gain = variance * weight
        mean, variance = mean + gain * error, variance - gain * variance
    likelihoods: Floats = total.T / 2
    return likelihoods


def _covariance(years: Floats, log_likelihoods: Floats) -> Floats:
    """The covariance of an ordinary area's years, averaged over the candidates by their probability.

    The likeliest candidate alone often has no spread at all where areas or years are few, which
    would give them all the parent's figure with no error. The prior is flat in the spread.
    """
    weights = _SPREADS * np.exp(log_likelihoods - log_likelihoods.max())
    weights /= weights.sum()
    lags, place = np.unique(np.abs(np.subtract.outer(years, years)), return_inverse=True)
    by_lag = (weights * _SPREADS**2) @ _MEMORIES[:, None] ** lags
    covariance: Floats = by_lag[place] + weights @ _SHOCKS**2 * np.eye(len(years))
    return covariance


class _Exceptions:
    """What some areas' values say of each exception, as [area, exception].

    Each exception adds one unknown of variance 1, so its effect follows from one inverse.
    """

    def __init__(self, covariance: Floats, values: Floats, precisions: Floats) -> None:
        roots = np.sqrt(precisions)
        scales = roots[:, :, None] * roots[:, None, :]
        # Of the values' covariance.
        self.inverse = scales * np.linalg.inv(np.eye(len(covariance)) + scales * covariance)
        self.patterns, prior = _patterns(len(covariance))
        self.weighted = self.inverse @ self.patterns
        evidence = (values[:, None] @ self.weighted)[:, 0]
        self.size_variance = 1 / (1 + np.einsum("aye,ye->ae", self.weighted, self.patterns))
        self.size = evidence * self.size_variance
        log_odds = np.log(prior) + (np.log(self.size_variance) + evidence * self.size) / 2
        largest = log_odds.max(axis=1, initial=0, keepdims=True)
        odds, of_none = np.exp(log_odds - largest), np.exp(-largest)
        total = of_none + odds.sum(axis=1, keepdims=True)
        self.chance, self.is_none = odds / total, (of_none / total)[:, 0]


def _smooth(covariance: Floats, values: Floats, precisions: Floats) -> tuple[Floats, Floats]:
    """The means and variances by area and year."""
    found = _Exceptions(covariance, values, precisions)
    smoother = covariance @ found.inverse
    mean = np.vecdot(smoother, values[:, None, :])
    variance = covariance.diagonal() - np.vecdot(smoother, covariance)
    effect = found.patterns - covariance @ found.weighted
    shift = np.vecdot(effect, (found.chance * found.size)[:, None])
    square = np.vecdot(effect**2, (found.chance * (found.size**2 + found.size_variance))[:, None])
    return mean + shift, np.maximum(variance + square - shift**2, 0)


@lru_cache(maxsize=16)
def _patterns(count: int) -> tuple[Floats, Floats]:
    """The size of each exception in each year, as [year, exception], and its prior odds."""
    from_a_year = np.tri(count)
    kinds = [
        np.full((count, 2), [1, _FAR]),
        np.hstack([from_a_year, 1 - from_a_year])[:, 1:],
        np.eye(count),
    ]
    odds = _EXCEPTION_SHARE / (1 - _EXCEPTION_SHARE) / len(kinds)
    prior = [np.full(kind.shape[1], odds / kind.shape[1]) for kind in kinds]
    return np.hstack(kinds), np.concatenate(prior)
