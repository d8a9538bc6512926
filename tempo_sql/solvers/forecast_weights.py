"""The numbers that the nowcast and the cohort forecasts learned, by `benchmarks.fit_forecasts`."""

import json
from functools import cache
from pathlib import Path

from msgspec import Struct

from tempo_sql.solvers.trends import Ranges

WEIGHTS_FILE = Path(__file__).with_suffix(".json")

Numbers = list[float]


class Weights(Struct, frozen=True):
    # A row for each of `nowcast.REVISION_LAGS`, a column for each of `nowcast.revision_terms`.
    nowcast_revision: list[Numbers]
    # A row for each of `nowcast.WIDTH_LAGS`, a column for each of `nowcast.width_terms`.
    nowcast_width: list[Numbers]
    cohort_change: Numbers  # one for each of `cohort_forecast.change_terms`
    cohort_width: Numbers  # one for each of `cohort_forecast.width_terms`
    fitted_ranges: Ranges


@cache
def shipped_weights() -> Weights:
    return Weights(**json.loads(WEIGHTS_FILE.read_text(encoding="utf-8")))
