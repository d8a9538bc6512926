"""SQL functions for sampling error."""

import numpy as np

from tempo_sql.solvers import cohort_shift
from tempo_sql.solvers.arrays import Floats, aligned, require_non_negative, unbroken_runs, whole
from tempo_sql.solvers.shift_variance import tfr_dagger_variance
from tempo_sql.solvers.smoothing import smooth
from tempo_sql.solvers.surface import surfaces
from tempo_sql.udfs.binding import INTEGER, NUMBER, NUMBERS, TEXT, Columns, rows_of, stacked, udf


@udf(
    *[NUMBERS] * 3,
    TEXT,
    returns=rows_of(
        year=INTEGER, value=NUMBER, variance=NUMBER, change=NUMBER, change_variance=NUMBER
    ),
)
def smooth_by_precision(years: Floats, values: Floats, precisions: Floats, figure: str) -> Columns:
    """A series and its central differences, smoothed as far as its sampling error calls for.

    The figure is mean_age or log_tfr. A precision is one over a value's variance, or zero for a
    year that has no value. NULL in runs of under three years, and for the difference at their ends.
    """
    aligned(years=years, values=values, precisions=precisions)
    require_non_negative(precisions=precisions)
    distinct, by_year = np.unique(whole("years", years), return_index=True)
    if len(distinct) < len(years):
        raise ValueError("years must be distinct")
    return stacked(
        [
            {
                "year": distinct[run],
                **smooth(figure, values[by_year[run]], precisions[by_year[run]]),
            }
            for run in unbroken_runs(distinct)
        ]
    )


@udf(*[NUMBERS] * 4, TEXT, returns=rows_of(year=INTEGER, tfr=NUMBER, tfr_dagger=NUMBER))
def cohort_shift_variances(
    years: Floats, ages: Floats, rates: Floats, variances: Floats, estimator: str
) -> Columns:
    """The sampling variances of the TFR and TFR† that cohort_shift gives, from those of the rates."""
    cohort_shift.check_estimator(estimator)
    aligned(rates=rates, variances=variances)
    require_non_negative(variances=variances)
    runs = zip(surfaces(years, ages, rates), surfaces(years, ages, variances), strict=True)
    return stacked(
        [
            {
                "year": run.years,
                "tfr": np.nansum(cells.rates, axis=1),
                "tfr_dagger": tfr_dagger_variance(run, cells.rates, estimator),
            }
            for run, cells in runs
            if len(run.years) >= cohort_shift.MIN_YEARS
        ]
    )
