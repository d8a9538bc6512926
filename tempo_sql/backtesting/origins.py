"""Each year from which a run of years could have been forecast, beside the years that followed."""

from collections.abc import Iterator
from dataclasses import dataclass

from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.scenarios import Start, start_of
from tempo_sql.solvers.surface import Surface
from tempo_sql.solvers.tfr_forecast import HORIZONS
from tempo_sql.solvers.trends import MIN_FORECAST_YEARS


@dataclass(frozen=True)
class Origin:
    start: Start  # it holds no later year
    chance: float
    later_rates: Floats  # [horizon, age], as far as the run goes


def origins(run: Surface, age_offset: float, tfr_variances: Floats) -> Iterator[Origin]:
    """`tfr_variances` are the sampling variances of the run's TFRs, or zero where unknown."""
    tfrs = run.observed.sum(axis=1)
    for known in range(MIN_FORECAST_YEARS, len(run.years)):
        recent = slice(known - MIN_FORECAST_YEARS, known)
        if not tfrs[recent].any():
            continue
        chance = tfr_variances[recent].mean() / tfrs[recent].mean() ** 2
        surface = Surface(run.years[:known], run.ages, run.rates[:known])
        if start := start_of(surface, age_offset, chance):
            yield Origin(start, chance, run.observed[known:][: len(HORIZONS)])
