"""Each year from which a series could have been forecast, beside the years that followed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from tempo_sql.database.connection import Connection, open_database
from tempo_sql.models.plan import current_plan
from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.scenarios import Start, start_of
from tempo_sql.solvers.surface import Surface, surfaces
from tempo_sql.solvers.tfr_forecast import HORIZONS
from tempo_sql.solvers.trends import MIN_FORECAST_YEARS

_HISTORIES = """
select
    source, population, age_offset,
    list(year) as years, list(age) as ages, list(rate) as rates,
    list(coalesce(tfr_se * tfr_se, 0)) as variances,
    list(coalesce(exposure, 'nan')) as women
from age_specific_rates
inner join (select source, population, year, run_start, age_offset from period.runs)
    using (source, population, year)
inner join (select source, population, year, tfr_se from period_indicators)
    using (source, population, year)
where rate is not null
    and source = coalesce($source, source) and population = coalesce($population, population)
group by source, population, run_start, age_offset
order by source, population, run_start
"""

# What women_projections reads, with each origin as a series of its own.
_CUT_INPUTS = """
create schema period;
create view period.runs as select distinct '' as source, population, 0 as year, 0.5 as age_offset from counts;
create schema schedules;
create view schedules.exposures as
select '' as source, *, 1 as year_span, false as is_age_reached, false as is_grouped from counts
"""
_YEARS_OF_WOMEN = 11
_ORIGINS_AT_ONCE = 500


@dataclass(frozen=True)
class History:
    """One unbroken run of a series' years."""

    source: str
    population: str
    surface: Surface
    age_offset: float
    tfr_variances: Floats  # from sampling; zero where unknown
    women: Floats  # [year, age]; NaN where unknown


@dataclass(frozen=True)
class Origin:
    history: History
    start: Start  # it holds no later year
    chance: float

    def later(self, values: Floats) -> Floats:
        """[horizon, age]: the history's values after the origin, and NaN beyond its end."""
        known = values[len(self.start.surface.years) :][: len(HORIZONS)]
        return np.vstack([known, np.full((len(HORIZONS) - len(known), known.shape[1]), np.nan)])

    @property
    def later_rates(self) -> Floats:
        return self.later(self.history.surface.observed)


def read_histories(
    connection: Connection, source: str | None = None, population: str | None = None
) -> list[History]:
    table = connection.sql(_HISTORIES, params={"source": source, "population": population})
    histories = []
    for batch in table.to_arrow_table().to_batches():
        for row in batch.to_struct_array():
            years, ages, rates, variances, women = (
                row[name].values.to_numpy()
                for name in ("years", "ages", "rates", "variances", "women")
            )
            (surface,) = surfaces(years, ages, rates)
            by_year, by_cell = np.zeros(len(surface.years)), np.full(surface.rates.shape, np.nan)
            by_year[years - years.min()] = variances
            by_cell[years - years.min(), ages - ages.min()] = women
            names = row["source"].as_py(), row["population"].as_py()
            histories.append(History(*names, surface, row["age_offset"].as_py(), by_year, by_cell))
    return histories


def origins(histories: Iterable[History]) -> list[Origin]:
    """Those with ten years up to them and one after."""
    return [origin for history in histories for origin in _origins(history)]


def _origins(history: History) -> Iterator[Origin]:
    whole = history.surface
    tfrs = whole.observed.sum(axis=1)
    for known in range(MIN_FORECAST_YEARS, len(whole.years)):
        recent = slice(known - MIN_FORECAST_YEARS, known)
        chance = history.tfr_variances[recent].mean() / (tfrs[recent].mean() ** 2 or 1)
        surface = Surface(whole.years[:known], whole.ages, whole.rates[:known])
        if start := start_of(surface, history.age_offset, chance):
            yield Origin(history, start, chance)


def aged_women(cut: Sequence[Origin]) -> Iterator[Floats]:
    """[horizon, age] for each origin: its women as the warehouse's own model would age them on."""
    (model,) = (model for model in current_plan().models if model.name == "main.women_projections")
    for first in range(0, len(cut), _ORIGINS_AT_ONCE):
        batch = cut[first : first + _ORIGINS_AT_ONCE]
        with open_database() as connection:
            connection.register("counts", _counts(batch))
            connection.execute(_CUT_INPUTS)
            rows = connection.sql(model.sql).filter(f"year between 1 and {HORIZONS[-1]}")
            cells = rows.select("population, year, age, women").fetchnumpy()
        oldest = max(origin.start.surface.ages[-1] for origin in batch)
        women = np.full((len(batch), len(HORIZONS), oldest + 1), np.nan)
        women[cells["population"], cells["year"] - 1, cells["age"]] = cells["women"]
        yield from (grid[:, o.start.surface.ages] for o, grid in zip(batch, women, strict=True))


def _counts(batch: Sequence[Origin]) -> pa.Table:
    """The women known at each origin, which is year 0."""
    parts = []
    for number, origin in enumerate(batch):
        known = origin.history.women[: len(origin.start.surface.years)][-_YEARS_OF_WOMEN:]
        rows, columns = np.nonzero(np.isfinite(known))
        ages = origin.start.surface.ages[columns]
        parts.append(
            (np.full(len(rows), number), rows + 1 - len(known), ages, known[rows, columns])
        )
    arrays = [np.concatenate(column) for column in zip(*parts, strict=True)]
    return pa.table(arrays, names=["population", "year", "age", "exposure"])
