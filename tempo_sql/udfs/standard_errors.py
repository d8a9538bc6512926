"""SQL functions for sampling error."""

from tempo_sql.solvers import cohort_shift
from tempo_sql.solvers.arrays import Floats, aligned, require_non_negative, runs_of
from tempo_sql.solvers.shift_variance import tfr_dagger_variances
from tempo_sql.solvers.smoothing import smooth_runs
from tempo_sql.solvers.surface import surfaces
from tempo_sql.udfs.binding import (
    INTEGER,
    NUMBER,
    NUMBERS,
    TEXT,
    Solving,
    rows_of,
    stacked,
    together,
    udf,
)


@udf(
    *[NUMBERS] * 3,
    TEXT,
    returns=rows_of(
        year=INTEGER, value=NUMBER, variance=NUMBER, change=NUMBER, change_variance=NUMBER
    ),
)
def smooth_by_precision(years: Floats, values: Floats, precisions: Floats, figure: str) -> Solving:
    """A series and its central differences, smoothed as far as its sampling error calls for.

    The figure is mean_age or log_tfr. A precision is one over a value's variance, or zero for a
    year that has no value. NULL in runs of under three years, and for the difference at their ends.
    """
    aligned(years=years, values=values, precisions=precisions)
    require_non_negative(precisions=precisions)
    runs = runs_of(years)
    smoothed = yield together(smooth_runs, [(values[at], precisions[at]) for _, at in runs], figure)
    return stacked([{"year": run, **rows} for (run, _), rows in zip(runs, smoothed, strict=True)])


@udf(*[NUMBERS] * 4, TEXT, returns=rows_of(year=INTEGER, tfr=NUMBER, tfr_dagger=NUMBER))
def cohort_shift_variances(
    years: Floats, ages: Floats, rates: Floats, variances: Floats, estimator: str
) -> Solving:
    """The sampling variances of the TFR and TFR† that cohort_shift gives, from those of the rates."""
    cohort_shift.check_estimator(estimator)
    aligned(rates=rates, variances=variances)
    require_non_negative(variances=variances)
    pairs = zip(surfaces(years, ages, rates), surfaces(years, ages, variances), strict=True)
    runs = [(run, cells) for run, cells in pairs if len(run.years) >= cohort_shift.MIN_YEARS]
    solved = yield together(tfr_dagger_variances, runs, estimator)
    return stacked(
        [
            {"year": run.years, "tfr": cells.observed.sum(axis=1), "tfr_dagger": variance}
            for (run, cells), variance in zip(runs, solved, strict=True)
        ]
    )
