"""The period fertility table, by the Human Fertility Database's method."""

import numpy as np
from msgspec import Struct

from tempo_sql.solvers.arrays import Floats


class FertilityTable(Struct, frozen=True):
    """Each is [year, age, order], for the women one child short of that order."""

    probability: Floats
    women: Floats
    woman_years: Floats
    births: Floats


def fertility_table(rates: Floats) -> FertilityTable:
    """Run a childless woman through conditional rates [year, age, order]; the last order is open."""
    probability = rates / (1 + rates / 2)
    women, woman_years = np.zeros((2, *rates.shape))
    present = np.zeros_like(rates[:, 0])
    present[:, 0] = 1
    for age in range(rates.shape[1]):
        women[:, age] = present
        woman_years[:, age] = present + _net_arrivals(present * probability[:, age]) / 2
        present = present + _net_arrivals(woman_years[:, age] * rates[:, age])
    return FertilityTable(probability, women, woman_years, woman_years * rates)


def _net_arrivals(births: Floats) -> Floats:
    """A birth moves a woman up one parity, except at the last, which has no exit."""
    change = np.zeros_like(births)
    change[:, :-1] -= births[:, :-1]
    change[:, 1:] += births[:, :-1]
    return change
