"""SQL functions for graduation, variance and parity."""

import numpy as np

from tempo_sql.solvers import graduation
from tempo_sql.solvers.arrays import Floats, aligned, require_non_negative, runs_of
from tempo_sql.solvers.fertility_table import fertility_tables
from tempo_sql.solvers.kohler_philipov import tempos
from tempo_sql.udfs.binding import (
    INTEGER,
    NUMBER,
    NUMBERS,
    Columns,
    Solving,
    rows_of,
    stacked,
    together,
    udf,
)


@udf(*[NUMBERS] * 3, returns=rows_of(age=INTEGER, rate=NUMBER))
def graduate(ages: Floats, widths: Floats, rates: Floats) -> Columns:
    """Single-age rates from groups' first ages, widths and rates, shaped like real ones, sums kept."""
    return graduation.graduate(np.zeros(len(ages)), ages, widths, rates)


@udf(*[NUMBERS] * 4, returns=rows_of(schedule=INTEGER, group_age=INTEGER, age=INTEGER, rate=NUMBER))
def graduate_schedules(schedules: Floats, ages: Floats, widths: Floats, rates: Floats) -> Columns:
    """As graduate, for many numbered schedules at once, which is far quicker than one by one."""
    return graduation.graduate(schedules, ages, widths, rates)


@udf(*[NUMBERS] * 4, INTEGER, returns=rows_of(year=INTEGER, gamma=NUMBER))
def kohler_philipov(
    years: Floats, means: Floats, variances: Floats, third_moments: Floats, smoothing_years: int
) -> Solving:
    """Kohler and Philipov's tempo γ from one order's moments, smoothed by a moving quadratic.

    NULL at the ends of a run of years, and where the iteration does not converge.
    """
    aligned(years=years, means=means, variances=variances, third_moments=third_moments)
    if np.count_nonzero(variances <= 0) or smoothing_years < 1:
        raise ValueError("variances and smoothing_years must be positive")
    runs, moments = runs_of(years), np.array([means, variances, third_moments])
    gammas = yield together(tempos, [moments.take(at, axis=1) for _, at in runs], smoothing_years)
    return stacked(
        [{"year": run, "gamma": gamma} for (run, _), gamma in zip(runs, gammas, strict=True)]
    )


@udf(
    *[NUMBERS] * 4,
    returns=rows_of(
        year=INTEGER,
        age=INTEGER,
        birth_order=INTEGER,
        conditional_rate=NUMBER,
        probability=NUMBER,
        women=NUMBER,
        woman_years=NUMBER,
        births=NUMBER,
    ),
)
def fertility_table(years: Floats, ages: Floats, birth_orders: Floats, rates: Floats) -> Solving:
    """The period fertility table from conditional rates. The highest order given is the open one."""
    aligned(years=years, ages=ages, birth_orders=birth_orders, rates=rates)
    require_non_negative(rates=rates)
    if not len(rates):
        return {}
    if rates.max() > 2:
        raise ValueError("rates must not exceed 2, at which a birth is certain")
    axes, positions = zip(
        *(np.unique(key, return_inverse=True) for key in (years, ages, birth_orders)), strict=True
    )
    if (axes[2] != np.arange(1, len(axes[2]) + 1)).any():
        raise ValueError("birth_orders must run from 1 without a gap")
    grid = np.zeros([len(axis) for axis in axes])
    grid[positions] = rates
    (solved,) = yield together(fertility_tables, [grid])
    table = {name: cells[positions] for name, cells in solved.items()}
    keys = {"year": years, "age": ages, "birth_order": birth_orders}
    return {**keys, "conditional_rate": rates, **table}
