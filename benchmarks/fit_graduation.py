"""Fit the shapes that age groups are graduated toward: python -m benchmarks.fit_graduation"""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from msgspec.structs import asdict

import tempo_sql
from benchmarks.processes import HFD
from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.graduation import SHAPES_FILE, Shapes

AGES = np.arange(12, 56)
# For the rates of all orders; and for births by order, as conditional rates times exposure by parity.
RELEASES = ("all-2025", "all-2014")
_COMPONENTS = 5
_WEIGHT_OF_AN_ORDER = 0.4
_FLOOR = 1e-4  # added to a share of the TFR before its log is taken, since many are zero
_LARGEST_SHIFT = 2  # years: each schedule also counts as younger and older ones, which HFD lacks

_SCHEDULES = f"""
select left(population, 3), birth_order, list(rate order by age)
from {{}}
group by population, year, birth_order
having count(rate) = {len(AGES)} and sum(rate) > 0
order by population, year, birth_order
"""
_RATES = ("(select *, 0 as birth_order from age_specific_rates)", "age_specific_rates_by_order")


class Schedules(NamedTuple):
    countries: Floats  # Germany and the United Kingdom count as one with their parts
    orders: Floats  # 0 for all orders
    shares: Floats  # of the TFR, by [schedule, age]


def hfd_schedules() -> Schedules:
    with tempfile.TemporaryDirectory() as folder:
        for name in RELEASES:
            tempo_sql.load(HFD / name, warehouse=Path(folder, name))
        return schedules_in([Path(folder, name) for name in RELEASES])


def schedules_in(warehouses: list[Path]) -> Schedules:
    """Returns those of the `RELEASES`, each loaded into a warehouse of its own."""
    found = []
    for warehouse, table in zip(warehouses, _RATES, strict=True):
        with tempo_sql.connect(warehouse) as connection:
            found += connection.execute(_SCHEDULES.format(table)).fetchall()
    countries, orders, rates = map(np.array, zip(*found, strict=True))
    return Schedules(countries, orders, rates / rates.sum(axis=1, keepdims=True))


def fit(orders: Floats, shares: Floats) -> Shapes:
    padded = np.pad(shares, ((0, 0), (_LARGEST_SHIFT, _LARGEST_SHIFT)))
    shifts = range(2 * _LARGEST_SHIFT + 1)
    shares = np.concatenate([padded[:, shift : shift + len(AGES)] for shift in shifts])
    weights = np.tile(np.where(orders == 0, 1, _WEIGHT_OF_AN_ORDER), len(shifts))
    logs = np.log(shares + _FLOOR)
    # So that the components follow the ages that have births more than the noise of those that have few.
    scale = np.average(shares, axis=0, weights=weights) ** 0.25
    variances, axes = np.linalg.eigh(np.cov((logs * scale).T, aweights=weights))
    components = (axes.T * np.sqrt(np.abs(variances))[:, None] / scale)[::-1][:_COMPONENTS]
    components *= np.sign(components.sum(axis=1, keepdims=True))
    mean = np.log(np.exp(np.average(logs, axis=0, weights=weights)) - _FLOOR)
    return Shapes(int(AGES[0]), mean.round(3).tolist(), components.round(3).tolist())


if __name__ == "__main__":
    shapes = asdict(fit(*hfd_schedules()[1:]))
    lines = [f'  "{name}": {json.dumps(numbers)}' for name, numbers in shapes.items()]
    SHAPES_FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    print(f"Wrote {SHAPES_FILE}")
