"""SQL functions for Hoem and Mureşan's Poisson models. The models in sql/survey show their use."""

import numpy as np

from tempo_sql.solvers import risk_models
from tempo_sql.solvers.arrays import Floats, Ints, aligned, require_non_negative, whole
from tempo_sql.solvers.risk_models import RiskModel, Spline, Terms
from tempo_sql.udfs.binding import FLAG, INTEGER, NUMBER, NUMBERS, Columns, record_of, rows_of, udf

_TERMS = (INTEGER, NUMBERS, NUMBERS, NUMBERS)
_SOLUTION = record_of(
    estimates=rows_of(parameter=INTEGER, estimate=NUMBER, is_unbounded=FLAG),
    covariances=rows_of(parameter=INTEGER, other_parameter=INTEGER, covariance=NUMBER),
    rates=rows_of(year=INTEGER, age=INTEGER, rate=NUMBER, weighted_exposure=NUMBER),
    deviance=NUMBER,
    degrees_of_freedom=INTEGER,
    iterations=INTEGER,
    converged=FLAG,
    dispersion=NUMBER,
)


@udf(*[NUMBERS] * 6, *_TERMS, returns=_SOLUTION)
def standardize_rates(
    years: Floats,
    ages: Floats,
    widths: Floats,
    patterns: Floats,
    births: Floats,
    exposures: Floats,
    size: int,
    free: Floats,
    pair_patterns: Floats,
    pair_parameters: Floats,
) -> Columns | None:
    """A free rate for each age and year, times relative risks, by Poisson maximum likelihood.

    The pairs say which parameters apply to a cell's pattern. Those in `free`, all below `size`, are
    estimated; from `size` on come the years' log TFRs. NULL without cells, or for what is not identified.
    """
    aligned(years=years, ages=ages, widths=widths, patterns=patterns, births=births)
    if not _has_cells(births, exposures):
        return None
    terms = _terms(size, free, pair_patterns, pair_parameters)
    keys = _numbers("years", years), _numbers("ages", ages), widths, _numbers("patterns", patterns)
    return _solution(risk_models.standardization(*keys, births, exposures, terms))


@udf(*[NUMBERS] * 10, *_TERMS, returns=_SOLUTION)
def spline_hazard(
    years: Floats,
    ages: Floats,
    durations: Floats,
    ages_at_last_birth: Floats,
    patterns: Floats,
    births: Floats,
    exposures: Floats,
    knots: Floats,
    knot_clocks: Floats,
    knot_parameters: Floats,
    size: int,
    free: Floats,
    pair_patterns: Floats,
    pair_parameters: Floats,
) -> Columns | None:
    """A log hazard that is piecewise linear in up to four clocks, plus log relative risks.

    A knot's clock is 0 to 3, for the first four arguments. Parameter `size` is the log level, and
    the rest is as for standardize_rates.
    """
    clocks = aligned(
        years=years, ages=ages, durations=durations, ages_at_last_birth=ages_at_last_birth
    )
    aligned(years=years, patterns=patterns, births=births)
    aligned(knots=knots, knot_clocks=knot_clocks, knot_parameters=knot_parameters)
    if not _has_cells(births, exposures):
        return None
    columns = _numbers("knot_parameters", knot_parameters, below=size)
    splines = [
        Spline(points, knots[knot_clocks == clock], columns[knot_clocks == clock])
        for clock, points in enumerate(clocks)
    ]
    terms = _terms(size, free, pair_patterns, pair_parameters)
    model = risk_models.hazard(splines, _numbers("patterns", patterns), births, exposures, terms)
    return _solution(model)


def _has_cells(births: Floats, exposures: Floats) -> bool:
    aligned(births=births, exposures=exposures)
    require_non_negative(births=births, exposures=exposures)
    return len(births) > 0


def _numbers(name: str, values: Floats, below: int = 10_000_000) -> Ints:
    if ((values < 0) | (values >= below)).any():
        raise ValueError(f"{name} must be from 0 to {below - 1}")
    return whole(name, values)


def _terms(size: int, free: Floats, patterns: Floats, parameters: Floats) -> Terms:
    aligned(pair_patterns=patterns, pair_parameters=parameters)
    if not 0 <= size <= 5_000:
        raise ValueError("size must be from 0 to 5000")
    return Terms(
        size,
        _numbers("free", free, below=size),
        _numbers("pair_patterns", patterns),
        _numbers("pair_parameters", parameters),
    )


def _solution(model: RiskModel) -> Columns:
    fit, numbers = model.fit, np.arange(len(model.estimates))
    return {
        "estimates": {
            "parameter": numbers,
            "estimate": model.estimates,
            "is_unbounded": np.isin(numbers, np.flatnonzero(fit.is_unbounded)),
        },
        "covariances": model.entries(model.covariance()),
        "rates": {
            "year": model.years,
            "age": model.ages,
            "rate": fit.levels,
            "weighted_exposure": fit.weighted_exposure,
        },
        "deviance": fit.deviance,
        "degrees_of_freedom": fit.degrees_of_freedom,
        "iterations": fit.iterations,
        "converged": fit.converged,
        "dispersion": model.dispersion,
    }
