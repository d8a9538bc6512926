"""Array types, and the checks that solvers share. A refusal names the argument.

The checks run for every series, so they use `count_nonzero`, which takes a third of the time of `any`.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def aligned(**arguments: ArrayLike) -> list[Floats]:
    """The arguments as finite one-dimensional arrays of one length."""
    arrays: list[Floats] = []
    for name, values in arguments.items():
        arrays.append(array := np.asarray(values, np.float64))
        if array.ndim != 1:
            raise ValueError(f"{name} must be a list of numbers")
        if len(array) != len(arrays[0]):
            first = next(iter(arguments))
            raise ValueError(f"{name} has {len(array)} values but {first} has {len(arrays[0])}")
        if np.count_nonzero(np.isfinite(array)) < len(array):
            raise ValueError(f"{name} must be finite")
    return arrays


def require_non_negative(**arguments: Floats) -> None:
    for name, array in arguments.items():
        if np.count_nonzero(array < 0):
            raise ValueError(f"{name} must not be negative, but holds {array.min():g}")


def whole(name: str, values: Floats) -> Ints:
    integers = values.astype(np.int64)
    if np.count_nonzero(integers != values):
        raise ValueError(f"{name} must be whole numbers")
    return integers


def distinct(values: Ints) -> Ints:
    """As np.unique, in a fifth of its time."""
    ordered = np.sort(values)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def unbroken_runs(years: Ints) -> list[slice]:
    """The stretches of consecutive values in sorted, distinct years."""
    edges = [0, *((years[1:] - years[:-1] > 1).nonzero()[0] + 1).tolist(), len(years)]
    return [slice(edges[i], edges[i + 1]) for i in range(len(edges) - 1) if len(years)]


def runs_of(years: Floats) -> list[tuple[Ints, Ints]]:
    """For each unbroken run among years in any order, its years and their places. Not to be changed."""
    return _runs_of(years.astype(np.float64, copy=False).tobytes())


@lru_cache(maxsize=64)  # a source's series mostly have the same years
def _runs_of(years: bytes) -> list[tuple[Ints, Ints]]:
    given = whole("years", np.frombuffer(years))
    ordered, places = np.unique(given, return_index=True)
    if len(ordered) < len(given):
        raise ValueError("years must be distinct")
    return [(ordered[run], places[run]) for run in unbroken_runs(ordered)]


def windows(values: Floats, width: int) -> Floats:
    """As sliding_window_view along the last axis, in a tenth of its time."""
    values = np.ascontiguousarray(values)
    shape = (*values.shape[:-1], values.shape[-1] - width + 1, width)
    strides = (*values.strides[:-1], values.itemsize, values.itemsize)
    return np.ndarray(shape, values.dtype, values, strides=strides)


def zero_if_missing(values: Floats) -> Floats:
    return np.where(np.isnan(values), 0.0, values)


def shares_of(rates: Floats) -> Floats:
    """Each schedule over its sum; NaN where that is zero."""
    with np.errstate(invalid="ignore"):
        shares: Floats = rates / rates.sum(axis=-1, keepdims=True)
    return shares


def misplaced_share(fitted: Floats, observed: Floats) -> Floats:
    """The index of dissimilarity: the share of births that would have to change age."""
    index: Floats = np.abs(fitted - observed).sum(axis=-1) / 2
    return index
