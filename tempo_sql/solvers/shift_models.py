"""Carrying a schedule through time under the period-shift and cohort-shift models.

Under both, two years show one baseline f₀, read at age − shift. So a year's schedule follows from
another's by interpolation, with no need to estimate f₀.
"""

import numpy as np
from msgspec import Struct

from tempo_sql.solvers.arrays import Floats, Ints, misplaced_share, shares_of, zero_if_missing
from tempo_sql.solvers.surface import Surface

FIT_LAG = 5
PROJECTED_YEARS = 35
# A projected cohort may bear children later than any age that the shifts were estimated on.
_SPARE_AGES = 10


class Misfits(Struct, frozen=True):
    """For each year, the share of its births that a model puts at the wrong age."""

    reference_year: Ints
    no_shift: Floats
    period_shift: Floats
    cohort_shift: Floats


def tfr_dagger_for_shift(surface: Surface, shifts: Floats) -> Floats:
    """Return each year's Σ f (1 − Sₐ + S_c) / (1 − Sₐ), given S by year and age (2010, section 3.3).

    A step in year at one age changes the cohort alone, and a step in age within a year changes both.
    """
    by_cohort, within_year = np.gradient(shifts, edge_order=2)
    pace = 1 - within_year - by_cohort
    factors = (1 - within_year) / np.where(pace > 0, pace, np.nan)
    totals: Floats = np.where(surface.rates > 0, surface.rates * factors, 0).sum(axis=1)
    return totals


def misfits(surface: Surface, shifts: Floats) -> Misfits:
    """`shifts` holds S for each of the surface's cohorts."""
    rows = np.arange(len(surface.years))
    reference = np.where(rows >= FIT_LAG, rows - FIT_LAG, np.minimum(rows + FIT_LAG, rows[-1]))
    reference[reference == rows] = 0
    shares = shares_of(surface.observed)
    known = zero_if_missing(shares)

    def misfit(baseline_ages: Floats) -> Floats:
        carried = _interpolate_rows(baseline_ages, baseline_ages[reference], known[reference])
        return misplaced_share(shares_of(carried), shares)

    return Misfits(
        surface.years[reference],
        misplaced_share(shares[reference], shares),
        misfit(surface.ages - (known @ surface.ages)[:, None]),
        misfit(surface.ages - surface.by_period(shifts)),
    )


def project(surface: Surface, shifts: Floats) -> Surface:
    """The years after the last, with its quantum held and younger cohorts shifted no further."""
    last_year = surface.years[-1]
    years = last_year + np.arange(1, PROJECTED_YEARS + 1)
    ages = np.arange(surface.ages[0], surface.ages[-1] + 1 + _SPARE_AGES)
    baseline_ages = ages - np.interp(years[:, None] - ages, surface.cohorts, shifts)
    known_ages = np.maximum.accumulate(surface.ages - surface.by_period(shifts)[-1])
    # The schedule ends one age beyond those observed.
    known_ages = np.concatenate([known_ages[:1] - 1, known_ages, known_ages[-1:] + 1])
    known_rates = np.concatenate([[0], surface.observed[-1], [0]])
    return Surface(years, ages, np.interp(baseline_ages, known_ages, known_rates))


def _interpolate_rows(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    """np.interp for each row at once, by laying the rows far apart on one axis."""
    known_x = np.maximum.accumulate(known_x, axis=1)
    x = np.minimum(np.maximum(x, known_x[:, :1]), known_x[:, -1:])
    offsets = (np.ptp(known_x) + 1) * np.arange(len(x))[:, None]
    return np.interp(x + offsets, (known_x + offsets).ravel(), known_y.ravel())
