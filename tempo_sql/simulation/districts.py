"""Districts of one country, simulated with a known TFR and mean age each."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from tempo_sql.simulation.populations import Simulation, simulate
from tempo_sql.simulation.shift_model import gamma_baseline, smooth_rise
from tempo_sql.solvers import schoen

TRUTHS = ["true_rate", "true_quantum"]
_DRIFT = 0.01  # of a district's level, each year


@dataclass(frozen=True)
class District:
    women: float  # at each age
    level: float = 1.0  # its TFR over the country's
    timing: float = 0.0  # Schoen's s
    growth: float = 0.0  # of its women, each year
    change: tuple[int, float] = (0, 1.0)  # from this year on, its rates are times this


def simulate_districts(districts: Mapping[str, District], years: range, seed: int) -> pa.Table:
    """Return a plain table of births and exposure, with the further columns `TRUTHS`.

    The country postpones its births while its quantum falls. Each district has that schedule, re-timed
    and scaled, with a level that drifts at random. Its births are Poisson draws.
    """
    country = _country(years)
    random, elapsed = np.random.default_rng(seed), country.years - years[0]
    cells, tables = country.table().select(["year", "age"]).to_pydict(), []
    for name, district in districts.items():
        level = district.level * np.exp(np.cumsum(random.normal(0, _DRIFT, len(years))))
        level *= np.where(country.years >= district.change[0], district.change[1], 1)
        shapes = [schoen.retime(country.ages, row, district.timing) for row in country.rates[0]]
        rates = (level[:, None] * shapes).ravel()
        women = np.round(district.women * (1 + district.growth) ** elapsed)
        women = np.repeat(women, len(country.ages))
        columns = {
            "population": [name] * len(women),
            **cells,
            "births": random.poisson(rates * women),
            "exposure": women,
            "true_rate": rates,
            "true_quantum": np.repeat(level * country.quantum, len(country.ages)),
        }
        tables.append(pa.table(columns))
    return pa.concat_tables(tables)


def _country(years: range) -> Simulation:
    return simulate(
        years,
        baseline=gamma_baseline(mean=27.0, sd=5.2),
        quantum=lambda t: 2.0 - smooth_rise(2005, 2030, 0.4)(t) + 0.05 * np.sin(t / 3),
        cohort_shift=smooth_rise(1955, 2005, 4),
    )
