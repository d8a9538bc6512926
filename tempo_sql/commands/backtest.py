"""`backtest`: how the forecasts would have done on the series in a warehouse."""

from collections.abc import Iterator
from typing import TypeVar

import pyarrow as pa

from tempo_sql.backtesting.cutoffs import Run, cutoffs
from tempo_sql.backtesting.origins import origins, read_histories
from tempo_sql.backtesting.scores import Backtest
from tempo_sql.backtesting.trials import forecast_trials, trials
from tempo_sql.commands.query import connect
from tempo_sql.commands.results import Readable
from tempo_sql.errors import TempoError
from tempo_sql.solvers.forecast_weights import shipped_weights
from tempo_sql.solvers.surface import surfaces
from tempo_sql.solvers.tfr_forecast import shipped_tfr_weights

# A series is cut at every year, and each cut holds about as much as the whole.
_SERIES_AT_ONCE = 20
_Series = TypeVar("_Series")

_RUNS = """
select source, population, list(year), list(age), list(rate)
from period.schedules
inner join period.runs using (source, population, year)
where birth_order = 0 and age between 15 and 49
    and source = coalesce($source, source) and population = coalesce($population, population)
group by source, population, run_start
order by source, population, run_start
"""


def backtest(
    *, warehouse: Readable = None, source: str | None = None, population: str | None = None
) -> Backtest:
    """Cut each series short at every year, and compare each method with what the full data say.

    It uses the shipped weights, which have seen HFD's own series. A part is forecast from its own
    past here, not from its parent's.
    """
    runs = read_runs(warehouse, source, population)
    if not runs:
        raise TempoError(
            "No series with rates by single year matches. `tempo-sql status` lists what is loaded."
        )
    with connect(warehouse) as connection:
        histories = read_histories(connection, source, population)
    tried = pa.concat_tables(
        [forecast_trials(origins(some), shipped_tfr_weights()) for some in _batches(histories)]
        + [trials((cut, shipped_weights()) for cut in cutoffs(some)) for some in _batches(runs)]
    )
    if not tried.num_rows:
        raise TempoError(
            "No series is long enough to backtest: that takes 11 unbroken years for the TFR and births, "
            "16 for cohorts, and 26 for TFR†. Load earlier years."
        )
    return Backtest(tried)


def _batches(series: list[_Series]) -> Iterator[list[_Series]]:
    for first in range(0, len(series), _SERIES_AT_ONCE):
        yield series[first : first + _SERIES_AT_ONCE]


def read_runs(
    warehouse: Readable, source: str | None = None, population: str | None = None
) -> list[Run]:
    with connect(warehouse) as connection:
        rows = connection.execute(_RUNS, {"source": source, "population": population}).fetchall()
    return [(row[0], row[1], surface) for row in rows for surface in surfaces(*row[2:])]
