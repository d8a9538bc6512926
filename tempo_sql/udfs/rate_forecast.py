"""SQL functions for the rates of the years ahead."""

import numpy as np

from tempo_sql.solvers.arrays import Floats, aligned, require_non_negative, whole
from tempo_sql.solvers.scenarios import Start, start_of
from tempo_sql.solvers.surface import surfaces
from tempo_sql.solvers.tfr_forecast import half_width, shipped_tfr_weights
from tempo_sql.udfs.binding import FLAG, INTEGER, NUMBER, NUMBERS, Columns, record_of, rows_of, udf

_START = (NUMBERS, NUMBERS, NUMBERS, NUMBER, NUMBER, NUMBERS, NUMBERS, NUMBERS)


@udf(
    *_START,
    NUMBER,
    returns=record_of(
        is_low=FLAG,
        is_untested=FLAG,
        years=rows_of(year=INTEGER, half_width=NUMBER),
        rates=rows_of(
            year=INTEGER, age=INTEGER, forecast=NUMBER, frozen=NUMBER, postponement_ends=NUMBER
        ),
    ),
)
def forecast_rates(
    years: Floats,
    ages: Floats,
    rates: Floats,
    age_offset: float,
    chance: float,
    later_years: Floats,
    later_tfrs: Floats,
    later_variances: Floats,
    tempo_adjustment: float,
) -> Columns | None:
    """Rates for the next 15 years in three scenarios, and half the 80 % interval of log TFR.

    It answers for the last unbroken run of years, and is NULL if that is under ten years long.
    age_offset is 0.5, or 0 for age reached in the year. chance is the relative sampling variance of
    a year's TFR, or 0. The later lists, which may be empty, hold estimates of the TFR after the last
    rates, with their relative variances. tempo_adjustment is the adjusted TFR over the TFR.
    """
    start = _start(years, ages, rates, age_offset, chance, later_years, later_tfrs, later_variances)
    if not start:
        return None
    weights = shipped_tfr_weights()
    return {
        "is_low": start.level.is_low,
        "is_untested": start.level.is_untested(weights),
        "years": {"year": start.years, "half_width": half_width(start.level, chance, weights)},
        "rates": _cells(
            start,
            forecast=start.forecast(weights),
            frozen=start.frozen(),
            postponement_ends=start.postponement_ends(tempo_adjustment),
        ),
    }


@udf(*_START, *[NUMBERS] * 4, returns=rows_of(year=INTEGER, age=INTEGER, rate=NUMBER))
def scenario_rates(
    years: Floats,
    ages: Floats,
    rates: Floats,
    age_offset: float,
    chance: float,
    later_years: Floats,
    later_tfrs: Floats,
    later_variances: Floats,
    tfr_years: Floats,
    tfrs: Floats,
    mac_years: Floats,
    macs: Floats,
) -> Columns:
    """Rates for the next 15 years on a path of the TFR and, unless its lists are empty, the mean age.

    A path runs in straight lines from the last year through its points, and then stays level. The
    first eight arguments are those of forecast_rates.
    """
    if not len(tfrs):
        raise ValueError("tfrs must not be empty")
    require_non_negative(tfrs=tfrs)
    paths = aligned(tfr_years=tfr_years, tfrs=tfrs), aligned(mac_years=mac_years, macs=macs)
    start = _start(years, ages, rates, age_offset, chance, later_years, later_tfrs, later_variances)
    if not start:
        return {}
    return _cells(start, rate=start.on_path(*(list(zip(*path, strict=True)) for path in paths)))


def _start(
    years: Floats, ages: Floats, rates: Floats, age_offset: float, chance: float, *later: Floats
) -> Start | None:
    later_years, tfrs, variances = aligned(
        later_years=later[0], later_tfrs=later[1], later_variances=later[2]
    )
    require_non_negative(chance=np.array([chance]), later_tfrs=tfrs, later_variances=variances)
    if not (runs := surfaces(years, ages, rates)):
        return None
    if ((later_years <= runs[-1].years[-1]) | (later_years > runs[-1].years[-1] + 10)).any():
        raise ValueError("later_years must be among the ten after the last of years")
    return start_of(
        runs[-1], age_offset, chance, (whole("later_years", later_years), tfrs, variances)
    )


def _cells(start: Start, **scenarios: Floats) -> Columns:
    return {
        "year": start.years.repeat(len(start.surface.ages)),
        "age": np.tile(start.surface.ages, len(start.years)),
        **{name: rates.ravel() for name, rates in scenarios.items()},
    }
