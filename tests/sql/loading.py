import numpy as np

from tempo_sql.commands.run import Applied, Change, Run
from tempo_sql.config.settings import Settings
from tempo_sql.readers.facts import Reading, fact_table
from tempo_sql.store import deliveries
from tempo_sql.store.warehouse import Warehouse

CORE = range(15, 45)


def load_facts(folder, tables):
    """Build a warehouse straight from facts, with no reader between."""

    def apply(draft):
        deliveries.put_simulation(draft, "test", "test", Reading("test", [*tables]))
        return Applied(["test"])

    warehouse = Warehouse.at(folder)
    with warehouse.locked():
        Run(warehouse, Settings(), "load").commit([Change("test", apply)])
    return folder


def rates(population, first_year, first_age, grid, **order):
    years, ages = np.indices(grid.shape).reshape(2, -1)
    cells = {"year": years + first_year, "age": ages + first_age, "year_span": 1, "age_width": 1}
    kinds = {
        "measure": "rate",
        "shape": "square",
        "age_kind": "closed",
        "order_kind": "all",
    } | order
    return fact_table(grid.size, population=population, value=grid.ravel(), **cells, **kinds)


def cells(population, measure, values, year=2000, **others):
    """`values` maps an age, an (age, width) or an (age, width, kind) to its figure."""
    for key, value in values.items():
        age, width, kind = (*key, "closed")[:3] if isinstance(key, tuple) else (key, 1, "closed")
        yield {
            **{
                "population": population,
                "measure": measure,
                "shape": "square",
                "order_kind": "all",
            },
            **{"year": year, "year_span": 1, "age": age, "age_width": width, "age_kind": kind},
            **{"value": value, **others},
        }


def flat(value, ages=CORE):
    return dict.fromkeys(ages, value)


def groups(value, width=5):
    return {(age, width): value for age in range(15, 45, width)}
