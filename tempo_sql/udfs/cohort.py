"""SQL functions for Goldstein and Cassidy's models."""

import numpy as np
from msgspec.structs import asdict

from tempo_sql.solvers import cohort_shift as solver
from tempo_sql.solvers import moving_target, shift_models
from tempo_sql.solvers.arrays import Floats, aligned, whole
from tempo_sql.solvers.surface import Surface, surfaces
from tempo_sql.udfs.binding import (
    FLAG,
    INTEGER,
    NUMBER,
    NUMBERS,
    TEXT,
    Columns,
    Solving,
    record_of,
    rows_of,
    stacked,
    together,
    udf,
)


@udf(
    *(NUMBERS, NUMBERS, NUMBERS, TEXT),
    returns=record_of(
        years=rows_of(
            year=INTEGER, tfr=NUMBER, tfr_dagger=NUMBER, iterations=INTEGER, converged=FLAG
        ),
        cohorts=rows_of(cohort=INTEGER, run_start=INTEGER, shift_slope=NUMBER, is_identified=FLAG),
    ),
)
def cohort_shift(years: Floats, ages: Floats, rates: Floats, estimator: str) -> Solving:
    """Cohort shifts and TFR† from one series' cells, in any order, on all the ages given.

    The estimator is iterated_mean, peak_mean or derivative_median. Each unbroken run of five or more
    years is solved by itself. A run that does not settle has a NULL TFR† and no cohorts.
    """
    solver.check_estimator(estimator)
    runs = [run for run in surfaces(years, ages, rates) if len(run.years) >= solver.MIN_YEARS]
    shifts = yield together(solver.estimates, runs, estimator)
    by_year, by_cohort = [], []
    for surface, shift in zip(runs, shifts, strict=True):
        count = len(surface.years)
        is_usable = shift.is_settled & (shift.tfr_dagger >= 0)
        by_year.append(
            {
                "year": surface.years,
                "tfr": surface.observed.sum(axis=1),
                "tfr_dagger": np.where(is_usable, shift.tfr_dagger, np.nan),
                "iterations": np.full(count, shift.iterations),
                "converged": np.full(count, shift.converged),
            }
        )
        if shift.is_settled:
            by_cohort.append(
                {
                    "cohort": surface.cohorts,
                    "run_start": np.full(len(shift.slopes), surface.years[0]),
                    "shift_slope": shift.slopes,
                    "is_identified": shift.is_identified,
                }
            )
    return {"years": stacked(by_year), "cohorts": stacked(by_cohort)}


@udf(*[NUMBERS] * 4, returns=rows_of(year=INTEGER, tfr_dagger=NUMBER))
def tfr_dagger_for_shift(years: Floats, ages: Floats, rates: Floats, shifts: Floats) -> Columns:
    """TFR† from one series' cells, for a known shift S(age, cohort) at the middle of each cell.

    This is Goldstein and Cassidy's general model, where the shift may vary with age. It needs runs of
    three or more years and ages. A year is NULL if a cell with births lacks a neighbour, or if S
    rises there by a year per year of age.
    """
    aligned(rates=rates, shifts=shifts)
    # Only the slopes of S count, and a surface holds nothing negative.
    lifted = surfaces(years, ages, shifts - shifts.min(initial=0))
    return stacked(
        [
            {"year": run.years, "tfr_dagger": shift_models.tfr_dagger_for_shift(run, shift.rates)}
            for run, shift in zip(surfaces(years, ages, rates), lifted, strict=True)
            if min(run.rates.shape) >= 3
        ]
    )


@udf(
    *[NUMBERS] * 5,
    returns=rows_of(
        year=INTEGER,
        reference_year=INTEGER,
        no_shift=NUMBER,
        period_shift=NUMBER,
        cohort_shift=NUMBER,
    ),
)
def shift_misfit(
    years: Floats, ages: Floats, rates: Floats, cohorts: Floats, shifts: Floats
) -> Columns:
    """Each year's misfit under no shift, a period shift and the cohort shifts S that are given."""
    return stacked(
        [
            {
                "year": run.years,
                **asdict(shift_models.misfits(run, per_cohort(run, cohorts, shifts))),
            }
            for run in surfaces(years, ages, rates)
        ]
    )


@udf(*[NUMBERS] * 5, returns=rows_of(year=INTEGER, change=NUMBER))
def project_tfr(
    years: Floats, ages: Floats, rates: Floats, cohorts: Floats, shifts: Floats
) -> Columns:
    """The change in TFR over the 35 years after the last, with quantum and shifts held fixed."""
    runs = surfaces(years, ages, rates)
    if not runs:
        return {}
    future = shift_models.project(runs[-1], per_cohort(runs[-1], cohorts, shifts))
    return {
        "year": future.years,
        "change": future.rates.sum(axis=1) - runs[-1].observed[-1].sum(),
    }


@udf(NUMBERS, NUMBERS, NUMBER, returns=rows_of(year=INTEGER, age=INTEGER, rate=NUMBER))
def lee_rates(years: Floats, targets: Floats, lee_lambda: float) -> Columns:
    """Lee's model run forward: rates at ages 15–49 from consecutive years' desired family sizes."""
    aligned(years=years, targets=targets)
    by_year = np.argsort(years)
    if (np.diff(whole("years", years)[by_year]) != 1).any():
        raise ValueError("years must be consecutive")
    return {
        "year": np.repeat(years[by_year], len(moving_target.AGES)),
        "age": np.tile(moving_target.AGES, len(years)),
        "rate": moving_target.moving_target_rates(targets[by_year], lee_lambda).ravel(),
    }


def per_cohort(surface: Surface, cohorts: Floats, values: Floats) -> Floats:
    """A value for each of the surface's cohorts, from those given in any order."""
    aligned(cohorts=cohorts, values=values)
    if not len(cohorts):
        raise ValueError("cohorts must not be empty")
    by_cohort = cohorts.argsort()
    return np.interp(surface.cohorts, cohorts[by_cohort], values[by_cohort])
