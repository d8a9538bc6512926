"""SQL functions for small areas."""

import numpy as np

from tempo_sql.solvers import cohort_shift, schoen
from tempo_sql.solvers.arrays import Floats, aligned, require_non_negative, unbroken_runs, whole
from tempo_sql.solvers.pooling import pool
from tempo_sql.solvers.surface import Surface, surfaces
from tempo_sql.udfs.binding import (
    INTEGER,
    NUMBER,
    NUMBERS,
    TEXT,
    Columns,
    Solving,
    rows_of,
    stacked,
    together,
    udf,
)


@udf(
    *[NUMBERS] * 4,
    NUMBER,
    returns=rows_of(area=INTEGER, year=INTEGER, value=NUMBER, variance=NUMBER),
)
def pool_areas(
    areas: Floats, years: Floats, values: Floats, precisions: Floats, exception_size: float
) -> Columns:
    """Areas' true differences from their parent, estimated from all areas and years together.

    Areas are numbered. A precision is one over a value's sampling variance, or zero where there is
    no value. `exception_size` is how far an exceptional area typically lies from the rest.
    """
    aligned(areas=areas, years=years, values=values, precisions=precisions)
    require_non_negative(precisions=precisions)
    if not exception_size > 0:
        raise ValueError("exception_size must be positive")
    if not len(values):
        return {}
    distinct_areas, rows = np.unique(whole("areas", areas), return_inverse=True)
    distinct_years, columns = np.unique(whole("years", years), return_inverse=True)
    grids = np.zeros((3, len(distinct_areas), len(distinct_years)))
    grids[:, rows, columns] = values, precisions, np.ones(len(values))
    if grids[2].sum() < len(values):
        raise ValueError("areas and years name the same cell twice")
    value, variance = pool(distinct_years.astype(np.float64), grids[0], grids[1], exception_size)
    return {
        "area": areas,
        "year": years,
        "value": value[rows, columns],
        "variance": variance[rows, columns],
    }


@udf(
    *[NUMBERS] * 6,
    INTEGER,
    INTEGER,
    TEXT,
    returns=rows_of(year=INTEGER, s=NUMBER, tfr_dagger=NUMBER),
)
def retimed_cohort_shift(
    years: Floats,
    ages: Floats,
    rates: Floats,
    area_years: Floats,
    tfrs: Floats,
    mean_ages: Floats,
    min_age: int,
    max_age: int,
    estimator: str,
) -> Solving:
    """Schoen's s and TFR† of a parent's cells, once re-timed and scaled to an area's yearly figures.

    Ages and mean ages are whole ages, without the half year. Shifts are estimated between `min_age`
    and `max_age`, in runs of five or more years.
    """
    cohort_shift.check_estimator(estimator)
    aligned(area_years=area_years, tfrs=tfrs, mean_ages=mean_ages)
    require_non_negative(tfrs=tfrs)
    results = []
    for parent in surfaces(years, ages, rates):
        shared, rows, places = np.intersect1d(
            parent.years, whole("area_years", area_years), return_indices=True
        )
        known = Surface(shared, parent.ages, parent.rates[rows])
        (retimed,) = yield together(schoen.retime_to_means, [(known, mean_ages[places])])
        s, tfr = retimed["s"], tfrs[places]
        is_used = (min_age <= parent.ages) & (parent.ages <= max_age)
        cells = np.where(np.isnan(known.rates), np.nan, retimed["shares"] * tfr[:, None])
        runs = [run for run in unbroken_runs(shared) if len(shared[run]) >= cohort_shift.MIN_YEARS]
        areas = [Surface(shared[run], parent.ages[is_used], cells[run, is_used]) for run in runs]
        shifts = yield together(cohort_shift.estimates, areas, estimator)
        tfr_dagger = np.full(len(shared), np.nan)
        for run, area, shift in zip(runs, areas, shifts, strict=True):
            if shift.is_settled:
                tfr_dagger[run] = shift.tfr_dagger + tfr[run] - area.observed.sum(axis=1)
        tfr_dagger[~(tfr_dagger >= 0) | np.isnan(s)] = np.nan
        results.append({"year": shared, "s": s, "tfr_dagger": tfr_dagger})
    return stacked(results)
