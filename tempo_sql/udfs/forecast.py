"""SQL functions for our own estimates of what later years will show."""

import numpy as np

from tempo_sql.solvers import cohort_forecast, nowcast
from tempo_sql.solvers.arrays import Floats, aligned, whole
from tempo_sql.solvers.forecast_weights import shipped_weights
from tempo_sql.solvers.surface import surfaces
from tempo_sql.solvers.trends import recent_trends
from tempo_sql.udfs.binding import FLAG, INTEGER, NUMBER, NUMBERS, Columns, rows_of, udf
from tempo_sql.udfs.cohort import per_cohort


@udf(
    *[NUMBERS] * 5,
    returns=rows_of(year=INTEGER, revision=NUMBER, half_width=NUMBER, is_far_outside=FLAG),
)
def nowcast_revisions(
    years: Floats, ages: Floats, rates: Floats, cohorts: Floats, slopes: Floats
) -> Columns:
    """How later data should revise TFR†, with half the width of an 80 % interval.

    Takes ages 15–49 and the slopes S′ of iterated_mean, and answers for the last unbroken run of
    years. It has no rows if that is under ten years long, or one of its last ten has no births.
    """
    runs, weights = surfaces(years, ages, rates), shipped_weights()
    if not runs or not (trends := recent_trends(run := runs[-1])):
        return {}
    tfr = run.observed.sum(axis=1)
    shifted = np.vecdot(run.observed, run.by_period(per_cohort(run, cohorts, slopes)))
    tfr_dagger = tfr + shifted
    return {
        "year": run.years,
        "revision": nowcast.nowcast(trends, tfr, tfr_dagger, weights) - tfr_dagger,
        "half_width": nowcast.half_width(trends, tfr, weights),
        "is_far_outside": np.full(len(tfr), trends.is_far_outside(weights.fitted_ranges)),
    }


@udf(
    *[NUMBERS] * 7,
    FLAG,
    returns=rows_of(
        cohort=INTEGER,
        frozen=NUMBER,
        extrapolated=NUMBER,
        cohort_shift=NUMBER,
        blend=NUMBER,
        half_width=NUMBER,
    ),
)
def births_to_come(
    years: Floats,
    ages: Floats,
    rates: Floats,
    cohorts: Floats,
    slopes: Floats,
    open_cohorts: Floats,
    ages_reached: Floats,
    from_squares: bool,
) -> Columns:
    """Each open cohort's births after the age it has reached, by four methods.

    The half width is that of the blend's 80 % interval. The first five arguments, and the cases
    with no rows, are those of nowcast_revisions. from_squares is false for age reached in
    the year.
    """
    aligned(open_cohorts=open_cohorts, ages_reached=ages_reached)
    asked = whole("open_cohorts", open_cohorts), whole("ages_reached", ages_reached), from_squares
    runs, weights = surfaces(years, ages, rates), shipped_weights()
    if not runs or not (trends := recent_trends(run := runs[-1])):
        return {}
    futures = cohort_forecast.by_method(run, per_cohort(run, cohorts, slopes), trends, weights)
    blend = futures["blend"]
    futures["upper"] = blend + cohort_forecast.half_width(run, trends, blend, weights)
    sums = cohort_forecast.beyond_age(run, np.array(list(futures.values())), *asked)
    totals = dict(zip(futures, sums, strict=True))
    return {"cohort": open_cohorts, "half_width": totals.pop("upper") - totals["blend"], **totals}
