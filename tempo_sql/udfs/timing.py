"""SQL functions for Schoen's exponential timing. Ages are exact: pass mid_age, not age."""

from tempo_sql.solvers import schoen
from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.surface import surfaces
from tempo_sql.udfs.binding import (
    INTEGER,
    NUMBER,
    NUMBERS,
    Solving,
    rows_of,
    stacked,
    together,
    udf,
)


@udf(NUMBERS, NUMBERS, NUMBER, returns=NUMBER)
def schoen_m(ages: Floats, rates: Floats, s: float) -> float:
    """The exact pivot age M; the mean age at s = 0. NULL if all rates are zero."""
    return schoen.pivot_age(ages, rates, s)


@udf(NUMBERS, NUMBERS, NUMBER, returns=NUMBER)
def schoen_m_printed(ages: Floats, rates: Floats, s: float) -> float:
    """M by the series as Schoen printed it, with its sign error: μ − sσ²/2."""
    return schoen.pivot_age(ages, rates, s, "printed")


@udf(NUMBERS, NUMBERS, NUMBER, returns=NUMBERS)
def schoen_retime(ages: Floats, rates: Floats, s: float) -> Floats:
    """The rates re-timed by s, in the order given. Their sum is kept."""
    return schoen.retime(ages, rates, s)


@udf(NUMBERS, NUMBERS, NUMBER, returns=NUMBERS)
def schoen_retime_printed(ages: Floats, rates: Floats, s: float) -> Floats:
    """The rates re-timed about the printed M, as in Schoen's Table 1."""
    return schoen.retime(ages, rates, s, "printed")


@udf(NUMBERS, NUMBERS, NUMBER, returns=NUMBER)
def schoen_s_for_mean(ages: Floats, rates: Floats, mean_age: float) -> float:
    """The s that gives this mean age. NULL if it lies outside the ages with births."""
    return schoen.s_for_mean(ages, rates, mean_age)


@udf(NUMBERS, NUMBERS, NUMBER, returns=NUMBER)
def schoen_s_for_factor(ages: Floats, rates: Floats, factor: float) -> float:
    """The s whose overall factor F = exp(sM) is this. NULL if there is none."""
    return schoen.s_for_factor(ages, rates, factor)


@udf(NUMBERS, NUMBERS, NUMBER, returns=NUMBER)
def schoen_s_for_factor_printed(ages: Floats, rates: Floats, factor: float) -> float:
    """The s for a factor F by Schoen's equation 4 as printed."""
    return schoen.s_for_factor(ages, rates, factor, "printed")


@udf(NUMBERS, NUMBERS, NUMBERS, returns=NUMBERS)
def schoen_retime_by(ages: Floats, rates: Floats, g: Floats) -> Floats:
    """The rates re-timed by a general function, given as g at each age. Their sum is kept."""
    return schoen.retime_by(ages, rates, g)


@udf(NUMBERS, NUMBERS, NUMBERS, returns=NUMBER)
def schoen_factor(ages: Floats, rates: Floats, g: Floats) -> float:
    """The overall factor F of a general function g: its mean over births. NULL if all rates are zero."""
    return schoen.overall_factor(ages, rates, g)


@udf(NUMBERS, NUMBERS, NUMBERS, returns=NUMBERS)
def schoen_crossovers(ages: Floats, rates: Floats, g: Floats) -> Floats:
    """The ages at which re-timing by a general function, given as g at each age, changes nothing."""
    return schoen.crossover_ages(ages, rates, g)


@udf(
    *[NUMBERS] * 3,
    returns=rows_of(year=INTEGER, s=NUMBER, pivot_age=NUMBER, level_factor=NUMBER, misfit=NUMBER),
)
def schoen_changes(years: Floats, ages: Floats, rates: Floats) -> Solving:
    """The re-timing that best carries each year to the next, from one series' cells at whole ages."""
    runs = surfaces(years, ages, rates)
    changes = yield together(schoen.timing_changes, runs)
    return stacked(
        [{"year": run.years[1:], **rows} for run, rows in zip(runs, changes, strict=True)]
    )
