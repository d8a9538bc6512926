"""Where a series stands in its last year and how it has been moving: what the forecasts go on."""

from collections.abc import Mapping
from math import log, sqrt
from typing import Any

import numpy as np
from msgspec import Struct

from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.surface import Surface

MIN_FORECAST_YEARS = 10

# A smooth simulation must not get an interval of no width. Few real series are this calm.
_MIN_VOLATILITY = 0.02
# A series of this many years is not short, and more do not narrow its intervals.
_LONG_SERIES = 25
# How far past the fitted range a measure may go, as a share of that range's width.
_RANGE_MARGIN = 0.15

Ranges = Mapping[str, tuple[float, float]]


class Trends(Struct, frozen=True):
    """Slopes are changes a year, over the number of years that ends their name."""

    log_tfr: float
    mean_age: float
    log_tfr_slope_9: float
    median_age_slope_9: float
    median_age_slope_4: float
    mean_age_slope_4: float
    mean_age_slope_2: float
    volatility: float  # the standard deviation of the last nine yearly changes in mean age
    years: int

    def is_far_outside(self, fitted: Ranges) -> bool:
        return any(
            abs(getattr(self, name) - (low + high) / 2) > (high - low) * (0.5 + _RANGE_MARGIN)
            for name, (low, high) in fitted.items()
        )

    def uncertainty_terms(self, fewest_years: int = 0) -> list[float]:
        """How volatile and how short the series is. The logarithm of a width is linear in both."""
        years = min(max(self.years, fewest_years), _LONG_SERIES)
        return [log(max(self.volatility, _MIN_VOLATILITY)), log(years / _LONG_SERIES)]


def recent_trends(surface: Surface) -> Trends | None:
    """None where the series is too short, or one of its last years has no births."""
    rates = surface.observed[-MIN_FORECAST_YEARS:]
    tfr = rates.sum(axis=1)
    if len(rates) < MIN_FORECAST_YEARS or tfr.min() <= 0:
        return None
    shares = rates / tfr[:, None]
    mean_age = shares @ (surface.ages + 0.5)
    median_age = surface.ages[0] + median_position(shares)
    log_tfr = np.log(tfr)
    swings = mean_age[1:] - mean_age[:-1] - last_slope(mean_age, len(mean_age) - 1)
    return Trends(
        log_tfr=log_tfr[-1],
        mean_age=mean_age[-1],
        log_tfr_slope_9=last_slope(log_tfr, 9),
        median_age_slope_9=last_slope(median_age, 9),
        median_age_slope_4=last_slope(median_age, 4),
        mean_age_slope_4=last_slope(mean_age, 4),
        mean_age_slope_2=last_slope(mean_age, 2),
        volatility=sqrt(swings @ swings / len(swings)),
        years=len(surface.years),
    )


def last_slope(values: Floats, years: int) -> Any:
    """The change a year over the last `years` years: a number, or one for each column."""
    return (values[-1] - values[-1 - years]) / years


def median_position(shares: Floats) -> Floats:
    """The years of age that each row takes to reach one half, births being even within an age."""
    cumulated = shares.cumsum(axis=1)
    rows, column = np.arange(len(shares)), (cumulated >= 0.5).argmax(axis=1)
    position: Floats = column + 1 - (cumulated[rows, column] - 0.5) / shares[rows, column]
    return position
