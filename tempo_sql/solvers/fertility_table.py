"""The period fertility table, by the Human Fertility Database's method."""

from collections.abc import Sequence

import numpy as np

from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.blocks import in_blocks, parted


@in_blocks(kind=lambda rates: rates.shape[1:], cells=np.size)
def fertility_tables(series: Sequence[Floats]) -> list[dict[str, Floats]]:
    """Run a childless woman through each series' conditional rates; the last order is open.

    The rates and the tables' columns are [year, age, order], for the women one child short of it.
    """
    rates = np.concatenate(series).transpose(1, 2, 0).copy()  # the long axis last
    probability = rates / (1 + rates / 2)
    women, woman_years = np.zeros((2, *rates.shape))
    present = np.zeros_like(rates[0])
    present[0] = 1
    for age in range(len(rates)):
        women[age] = present
        woman_years[age] = present + _net_arrivals(present * probability[age]) / 2
        present = present + _net_arrivals(woman_years[age] * rates[age])
    return parted(
        [len(years) for years in series],
        probability=probability.transpose(2, 0, 1),
        women=women.transpose(2, 0, 1),
        woman_years=woman_years.transpose(2, 0, 1),
        births=(woman_years * rates).transpose(2, 0, 1),
    )


def _net_arrivals(births: Floats) -> Floats:
    """A birth moves a woman up one parity, except at the last, which has no exit."""
    change = np.zeros(births.shape)
    change[:-1] -= births[:-1]
    change[1:] += births[:-1]
    return change
