"""The TFR of the years ahead, with its 80 % interval.

Two regressions give the change in log TFR. After the fertility transition, the latest movement
fades and the level is pulled toward a long-run one. During the transition, the decline goes on.
The constants here set the form, which docs/forecasts.md explains. The weights are fitted by
benchmarks/fit_forecasts.py.
"""

import json
from functools import cache
from math import log
from pathlib import Path

import numpy as np
from msgspec import Struct

from tempo_sql.solvers.arrays import Floats, Ints
from tempo_sql.solvers.parameters import Z_80
from tempo_sql.solvers.smoothing import smooth
from tempo_sql.solvers.trends import MIN_FORECAST_YEARS, last_slope

WEIGHTS_FILE = Path(__file__).with_suffix(".json")

HORIZONS = np.arange(1, 16)
_HORIZON_TERMS = np.vander(np.log(HORIZONS), 3, increasing=True)

# The share of a yearly change that is left a year later.
_MOMENTUM_PERSISTENCE, TREND_PERSISTENCE = 0.6, 0.95
_LARGEST_MOMENTUM = 0.05  # a larger yearly change is a shock, such as a dragon year
_LEAST_VOLATILITY = 0.01  # a smooth simulation must not get an interval of no width

# Each is the range over which something goes from not at all to wholly true.
_IN_TRANSITION = (log(2.3), log(3.2))  # log TFR
_NOT_LOW = (log(1.3), log(1.6))  # log TFR
_TOO_LATE_TO_CATCH_UP = (29.0, 31.0)  # mean age
_POSTPONING = (0.0, 0.1)  # the median age's rise a year


class Regression(Struct, frozen=True):
    change: list[float]  # one for each of the regime's terms
    width: list[float]  # one for each of `width_terms`


class TfrWeights(Struct, frozen=True):
    after_transition: Regression
    in_transition: Regression
    # Where the series stood whose next five years are known.
    tested_tfr: list[float]
    tested_slope: list[float]


@cache
def shipped_tfr_weights() -> TfrWeights:
    stored = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))
    for regime in ("after_transition", "in_transition"):
        stored[regime] = Regression(**stored[regime])
    return TfrWeights(**stored)


class Level(Struct, frozen=True):
    """The log TFR of the last ten years, smoothed as far as sampling error calls for."""

    logs: Floats
    variance: float  # of the last of them
    volatility: float  # the root mean square of the true yearly changes

    @property
    def transition_share(self) -> float:
        return _degree(self.logs[-1], _IN_TRANSITION)

    @property
    def is_low(self) -> bool:
        return not _degree(self.logs[-1], _NOT_LOW)

    def is_untested(self, weights: TfrWeights) -> bool:
        (lowest, highest), (steepest_fall, steepest_rise) = weights.tested_tfr, weights.tested_slope
        return not (
            lowest <= np.exp(self.logs[-1]) <= highest
            and steepest_fall <= last_slope(self.logs, 5) <= steepest_rise
        )


class Timing(Struct, frozen=True):
    mean_age: float
    pace: float  # the median age's rise a year


def recent_level(tfrs: Floats, variances: Floats) -> Level:
    """The level of consecutive years. Variances are relative, and infinite for an unknown TFR."""
    tfrs, variances = tfrs[-MIN_FORECAST_YEARS:], variances[-MIN_FORECAST_YEARS:]
    floored = np.maximum(variances, 1e-9)
    half_a_birth = tfrs.sum() / len(tfrs) * np.minimum(floored, 1) / 2
    logs, variance, change_variance = np.log(np.where(tfrs > 0, tfrs, half_a_birth)), 0.0, 0.0
    if variances.any():
        smoothed = smooth("log_tfr", logs, 1 / floored)
        logs, variance = smoothed["value"], smoothed["variance"][-1]
        change_variance = smoothed["change_variance"][1:-1].mean()
    changes = logs[1:] - logs[:-1]
    return Level(logs, variance, np.sqrt(changes @ changes / len(changes) + change_variance))


def damped(persistence: float | Floats, horizons: Ints) -> Floats:
    """What a yearly change of 1 adds up to, if it fades."""
    total: Floats = (1 - persistence**horizons) / (1 - persistence)
    return total


def pull_strength(log_tfr: float, timing: Timing) -> float:
    """How far the pull toward the long-run level applies, from 0 to 1.

    A low TFR has recovered where births were being put off by women young enough to have them
    later, and not otherwise.
    """
    can_recover = _room_to_catch_up(timing) * _degree(timing.pace, _POSTPONING)
    return max(can_recover, _degree(log_tfr, _NOT_LOW))


def terms_after_transition(level: Level, timing: Timing, horizons: Ints = HORIZONS) -> Floats:
    """[horizon, term]: what the change in log TFR is linear in."""
    changes, pull = level.logs[1:] - level.logs[:-1], pull_strength(level.logs[-1], timing)
    steadiness = float(changes[1:] @ changes[:-1] / (changes @ changes + _LEAST_VOLATILITY**2))
    lasting = [pull, pull * level.logs[-1], timing.pace * _room_to_catch_up(timing)]
    return _terms([_momentum(level), _momentum(level) * steadiness], lasting, horizons)


def terms_in_transition(level: Level, horizons: Ints = HORIZONS) -> Floats:
    """[horizon, term]: the same while the TFR is high."""
    return _terms([_momentum(level)], [1.0, last_slope(level.logs, 5)], horizons)


def width_terms(level: Level) -> Floats:
    """[horizon, term]: what the logarithm of the interval's half width is linear in."""
    volatility = log(max(level.volatility, _LEAST_VOLATILITY))
    return np.concatenate([_HORIZON_TERMS, volatility * _HORIZON_TERMS[:, :2]], axis=1)


def forecast_tfr(
    level: Level, timing: Timing, weights: TfrWeights, horizons: Ints = HORIZONS
) -> Floats:
    """The median TFR at each horizon."""
    after = terms_after_transition(level, timing, horizons) @ weights.after_transition.change
    during = terms_in_transition(level, horizons) @ weights.in_transition.change
    tfr: Floats = np.exp(level.logs[-1] + after + level.transition_share * (during - after))
    return tfr


def half_width(level: Level, chance: float, weights: TfrWeights) -> Floats:
    """Half the interval, in logs. `chance` is the relative sampling variance of one year's TFR."""
    after, during = np.array(weights.after_transition.width), np.array(weights.in_transition.width)
    of_model = np.exp(width_terms(level) @ (after + level.transition_share * (during - after)))
    width: Floats = np.sqrt(of_model**2 + Z_80**2 * (level.variance + chance))
    return width


def _terms(passing: list[float], lasting: list[float], horizons: Ints) -> Floats:
    persistences = [_MOMENTUM_PERSISTENCE] * len(passing) + [TREND_PERSISTENCE] * len(lasting)
    return damped(np.array(persistences), horizons[:, None]) * [*passing, *lasting]


def _momentum(level: Level) -> float:
    change: float = (last_slope(level.logs, 1) + last_slope(level.logs, 2)) / 2
    return min(max(change, -_LARGEST_MOMENTUM), _LARGEST_MOMENTUM)


def _room_to_catch_up(timing: Timing) -> float:
    return 1 - _degree(timing.mean_age, _TOO_LATE_TO_CATCH_UP)


def _degree(value: float, span: tuple[float, float]) -> float:
    return min(max((value - span[0]) / (span[1] - span[0]), 0.0), 1.0)
