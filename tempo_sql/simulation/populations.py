"""Populations simulated from a known model, as Lexis facts or as a table to load."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from tempo_sql.readers.facts import Measure, fact_table
from tempo_sql.simulation.shift_model import AGES, Curve, Shift, normal_baseline, shifted_fertility
from tempo_sql.solvers.arrays import Floats, Ints


@dataclass(frozen=True)
class Simulation:
    """Simulated fertility in Lexis squares. Without birth orders, the order axis has length one."""

    years: Ints
    ages: Ints
    rates: Floats  # [order, year, age]; births over `women`, so with the noise if there is any
    quantum: Floats  # [year]: the truth that a tempo correction should recover
    women: float  # woman-years at each age
    parity_shares: Floats  # [order, year, age]

    def table(self) -> pa.Table:
        """All orders together: year, age, births, exposure. Saved as CSV or Parquet, it loads."""
        births = self.rates.sum(axis=0).ravel() * self.women
        return pa.table(
            {**self._cells(), "births": births, "exposure": np.full(len(births), self.women)}
        )

    def facts(self, population: str) -> pa.Table:
        """Rows for `lexis_fact`. The last birth order is the open one."""
        parts = [
            self._facts(population, "births", self.rates.sum(axis=0) * self.women),
            self._facts(population, "exposure", np.full(self.rates.shape[1:], self.women)),
            _fact_table(
                population,
                "true_quantum",
                self.quantum,
                year=self.years,
                age_kind="total",
                order_kind="all",
            ),
        ]
        for order in range(1, len(self.rates) + 1) if len(self.rates) > 1 else ():
            parts.append(
                self._facts(population, "births", self.rates[order - 1] * self.women, order)
            )
            # Baselines that no real women could follow have no parity distribution.
            if self.parity_shares.min() > -1e-3:
                exposure = np.maximum(self.parity_shares[order - 1], 0) * self.women
                parts.append(self._facts(population, "parity_exposure", exposure, order))
        return pa.concat_tables(parts)

    def _cells(self) -> dict[str, Ints]:
        return {
            "year": np.repeat(self.years, len(self.ages)),
            "age": np.tile(self.ages, len(self.years)),
        }

    def _facts(
        self, population: str, measure: Measure, values: Floats, order: int | None = None
    ) -> pa.Table:
        kind = "all" if order is None else "open" if order == len(self.rates) else "single"
        cells = {**self._cells(), "age_width": 1, "age_kind": "closed"}
        return _fact_table(
            population, measure, values.ravel(), birth_order=order, order_kind=kind, **cells
        )


def simulate(
    years: Iterable[int],
    *,
    baseline: Curve | Sequence[Curve] | None = None,
    quantum: Curve | float = 1.0,
    period_shift: Curve | float = 0.0,
    cohort_shift: Curve | float = 0.0,
    shift: Shift | None = None,
    women: float = 100_000,
    seed: int | None = None,
) -> Simulation:
    """Simulate f(a, t) = q(t) f₀(a − S(a, t − a)) (1 − ∂S/∂a), averaged over Lexis squares.

    `baseline` is f₀, a function of exact age, or a list with one for each birth order. `quantum` q
    and `period_shift` are functions of time, and `cohort_shift` of the time of birth; each may be a
    constant. `shift` is a function of exact age and time of birth, and S is the sum of the three.
    With a `seed`, births are Poisson draws among `women` woman-years at each age.
    """
    consecutive = np.array(list(years), dtype=np.int64)
    if not len(consecutive) or (np.diff(consecutive) != 1).any():
        raise ValueError("years must be consecutive, and at least one")
    if not women > 0:
        raise ValueError("women must be positive")
    baselines = baseline if isinstance(baseline, Sequence) else [baseline or normal_baseline()]

    def total_shift(age: Floats, cohort: Floats) -> Floats:
        by_age = shift(age, cohort) if shift else 0
        return _curve(period_shift)(cohort + age) + _curve(cohort_shift)(cohort) + by_age

    truth = shifted_fertility(consecutive, baselines, _curve(quantum), total_shift)
    rates = truth.rates
    if seed is not None:
        rates = np.random.default_rng(seed).poisson(rates * women) / women
    return Simulation(consecutive, AGES, rates, truth.quantum, float(women), truth.parity_shares)


def _curve(given: Curve | float) -> Curve:
    return lambda x: np.zeros_like(x) + (given(x) if callable(given) else given)


def _fact_table(population: str, measure: Measure, values: Floats, **columns: object) -> pa.Table:
    return fact_table(
        len(values),
        population=population,
        measure=measure,
        shape="square",
        year_span=1,
        value=values,
        **columns,
    )
