"""The general shift model (Goldstein and Cassidy 2010, equation 2), run forward:

f(a, t) = q(t) f₀(a − S(a, c)) (1 − ∂S/∂a), for the cohort c = t − a
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tempo_sql.solvers.arrays import Floats, Ints

Curve = Callable[[Floats], Floats]
Shift = Callable[[Floats, Floats], Floats]  # of exact age and time of birth

AGES = np.arange(12, 56)
_POINTS_PER_SIDE = 4


def normal_baseline(mean: float = 27, sd: float = 5, share: float = 1) -> Curve:
    """A normal schedule that sums to `share`."""
    return lambda age: share * np.exp(-(((age - mean) / sd) ** 2) / 2) / (sd * math.tau**0.5)


def gamma_baseline(mean: float = 27, sd: float = 5, share: float = 1, start: float = 12) -> Curve:
    """A right-skewed schedule that begins at age `start` and sums to `share`."""
    shape, scale = ((mean - start) / sd) ** 2, sd**2 / (mean - start)

    def density(age: Floats) -> Floats:
        x = np.maximum(age - start, 1e-300) / scale
        return share * np.exp((shape - 1) * np.log(x) - x - math.lgamma(shape)) / scale

    return density


def smooth_rise(start: float, end: float, by: float) -> Curve:
    """Zero until `start`, then half a cosine wave up to `by` at `end`."""
    return lambda x: by * (1 - np.cos(np.pi * np.clip((x - start) / (end - start), 0, 1))) / 2


@dataclass(frozen=True)
class ShiftedFertility:
    rates: Floats  # [order, year, age], averaged over each Lexis square
    parity_shares: Floats  # [order, year, age]: women one child short of the order, or more if last
    quantum: Floats  # [year]


def shifted_fertility(
    years: Ints, baselines: Sequence[Curve], quantum: Curve, shift: Shift
) -> ShiftedFertility:
    """`years` are consecutive. A parity share below zero shows baselines no real women could follow."""
    all_years = np.arange(years[0] - len(AGES), years[-1] + 1)
    offsets = (np.arange(_POINTS_PER_SIDE) + 0.5) / _POINTS_PER_SIDE
    time = all_years[:, None, None, None] + offsets[:, None]
    age = (AGES[:, None, None] + offsets).astype(np.float64)
    cohort = (time - age).astype(np.float64)
    pace = 1 - (shift(age + 1e-4, cohort) - shift(age - 1e-4, cohort)) / 2e-4
    if (pace < 0).any() or (quantum(time) < 0).any():
        raise ValueError("quantum must not be negative, nor a shift rise over a year per year")
    baseline_age = age - shift(age, cohort)
    rates = np.stack(
        [(quantum(time) * pace * f(baseline_age)).mean(axis=(2, 3)) for f in baselines]
    )

    born = np.zeros_like(rates)
    for column in range(1, len(AGES)):
        born[:, 1:, column] = (born + rates)[:, :-1, column - 1]
    with_at_least = np.concatenate([np.ones_like(rates[:1]), (born + rates / 2)[:-1]])
    shares = -np.diff(with_at_least, axis=0, append=0)

    kept = slice(len(AGES), None)
    total = sum(f(age).sum() for f in baselines) / _POINTS_PER_SIDE
    true_quantum = total * quantum(time).mean(axis=(1, 2, 3))
    return ShiftedFertility(rates[:, kept], shares[:, kept], true_quantum[kept])
