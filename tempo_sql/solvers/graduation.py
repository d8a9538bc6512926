"""Age groups to single ages: the likeliest of real schedules' shapes that keeps each group's sum.

The log rates by age are taken as Gaussian: a mean and a few principal components learned from HFD,
as in Schmertmann's (2014) calibrated splines, plus a smooth departure from them. Logs keep the rates
positive, and the young and old tails as true in proportion as the peak.
"""

import itertools
import json
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from msgspec import Struct
from numpy.typing import ArrayLike

from tempo_sql.solvers.ages import OLDEST_AGE
from tempo_sql.solvers.arrays import Floats, Ints, aligned, require_non_negative, whole

SHAPES_FILE = Path(__file__).with_name("schedule_shapes.json")

# Round numbers, chosen by the errors of `benchmarks.grouped_ages`. The departure is a Matérn process.
_DEPARTURE_VARIANCE, _DEPARTURE_YEARS = 2.0, 20.0
_LEVEL_VARIANCE = 100.0  # the level is as good as free
_FALL_BEYOND_SHAPES = 1.0  # of the log rate, for each age outside those of the shapes
# A group bends its neighbours as far as it would in a schedule of this many births.
_NOTIONAL_BIRTHS = 2_000
# A fixed number, so that no schedule's result depends on those that are solved with it.
_PASSES = 4


class Shapes(Struct, frozen=True, eq=False):
    """The log shares of the TFR by age. `python -m benchmarks.fit_graduation` fits them."""

    first_age: int
    mean: list[float]
    components: list[list[float]]  # each times its standard deviation


@cache
def shipped_shapes() -> Shapes:
    return Shapes(**json.loads(SHAPES_FILE.read_text(encoding="utf-8")))


def graduate(
    schedules: ArrayLike,
    ages: ArrayLike,
    widths: ArrayLike,
    rates: ArrayLike,
    shapes: Shapes | None = None,
) -> dict[str, Floats | Ints]:
    """Return single ages and their rates, from groups given by schedule, first age, width and mean rate.

    Each row also has its schedule and its group's first age. Single ages stay as they are.
    """
    numbers, first_ages, group_widths, means = aligned(
        schedules=schedules, ages=ages, widths=widths, rates=rates
    )
    require_non_negative(ages=first_ages, rates=means)
    if not len(means):
        return {}
    order = np.lexsort((first_ages, numbers))
    keys, starts = whole("schedules", numbers)[order], whole("ages", first_ages)[order]
    lengths = whole("widths", group_widths)[order]
    if lengths.min() < 1 or (starts + lengths).max() > OLDEST_AGE:
        raise ValueError(f"widths must be at least 1, and end by age {OLDEST_AGE}")
    is_same = keys[1:] == keys[:-1]
    if (is_same & (starts[1:] < (starts + lengths)[:-1])).any():
        raise ValueError("ages and widths must not overlap")

    edges = [0, *(np.flatnonzero(~is_same) + 1).tolist(), len(keys)]
    groups = list(zip(starts.tolist(), lengths.tolist(), strict=True))
    by_layout = defaultdict(list)
    for first, end in itertools.pairwise(edges):
        by_layout[tuple(groups[first:end])].append(first)

    sums, first_row = means[order] * lengths, np.cumsum(lengths) - lengths
    single_rates = np.empty(lengths.sum())
    for layout, firsts in by_layout.items():
        curves = _likeliest(
            sums[np.add.outer(firsts, range(len(layout)))],
            *_prior(layout, shapes or shipped_shapes()),
        )
        single_rates[np.add.outer(first_row[firsts], range(curves.shape[1]))] = curves
    return {
        "schedule": keys.repeat(lengths),
        "group_age": starts.repeat(lengths),
        "age": (starts - first_row).repeat(lengths) + np.arange(len(single_rates)),
        "rate": single_rates,
    }


@lru_cache(maxsize=64)
def _prior(layout: tuple[tuple[int, int], ...], shapes: Shapes) -> tuple[Floats, Floats, Floats]:
    """Which group each age is in, and the mean and covariance of the log rates at those ages."""
    ages = np.concatenate([np.arange(start, start + length) for start, length in layout])
    membership = np.eye(len(layout)).repeat([length for _, length in layout], axis=1)
    place = ages - shapes.first_age
    nearest = place.clip(0, len(shapes.mean) - 1)
    mean = np.array(shapes.mean)[nearest] - _FALL_BEYOND_SHAPES * np.abs(place - nearest)
    components = np.array(shapes.components)[:, nearest]
    distance = np.abs(np.subtract.outer(ages, ages)) * np.sqrt(3) / _DEPARTURE_YEARS
    departure = _DEPARTURE_VARIANCE * (1 + distance) * np.exp(-distance)
    return membership, mean, components.T @ components + departure + _LEVEL_VARIANCE


def _likeliest(sums: Floats, membership: Floats, mean: Floats, covariance: Floats) -> Floats:
    """[schedule, age], from sums by [schedule, group], by Gauss-Newton steps on the groups' log sums."""
    totals = np.maximum(sums.sum(axis=1, keepdims=True), 1e-300)
    # A group without births says nothing of its neighbours: its noise is then boundless.
    shares = np.maximum(sums / totals, 1e-12)
    noise = np.eye(len(membership)) / (_NOTIONAL_BIRTHS * shares[:, None])
    shift = np.zeros((len(sums), len(mean)))
    for _ in range(_PASSES):
        within, fitted = _within_groups(mean + shift, membership)
        slopes = membership * within[:, None]
        gaps = np.log(shares / fitted) + (within * shift) @ membership.T
        pulls = slopes @ covariance
        weights = np.linalg.solve(pulls @ slopes.mT + noise, gaps[..., None])
        shift = (weights.mT @ pulls)[:, 0]
    curves: Floats = _within_groups(mean + shift, membership)[0] * (sums @ membership)
    return curves


def _within_groups(log_rates: Floats, membership: Floats) -> tuple[Floats, Floats]:
    """Each age's share of its group, and the groups' sums."""
    rates = np.exp(log_rates.clip(-200, 200))
    sums = rates @ membership.T
    return rates / (sums @ membership), sums
