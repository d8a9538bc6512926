"""Limits that allow for more than Poisson scatter: among clusters or women, or among cells."""

import numpy as np
import pyarrow as pa

from tempo_sql.errors import RecordError
from tempo_sql.solvers.arrays import Floats, Ints
from tempo_sql.solvers.poisson import ratio
from tempo_sql.solvers.risk_models import RiskModel
from tempo_sql.solvers.sampling import SampleVariance
from tempo_sql.standardization.splitting import Columns, Splitter
from tempo_sql.standardization.stored_rows import Models, Tabulation

_SCORES_AT_ONCE = 2_000_000
_PIECES_AT_ONCE = 30_000  # which the processor's cache holds
_FEW_DEGREES = 20


class CrudeRates:
    """The sum of the observed rates in each period, of the groups that cells fall into."""

    def __init__(self, cells: Columns, groups: Ints) -> None:
        keys = np.stack([groups, cells["year"]])
        self._keys, self.sums = np.unique(keys, axis=1, return_inverse=True)
        rates = np.unique(self.sums * (cells["age"].max() + 1) + cells["age"], return_inverse=True)[
            1
        ]
        exposure = np.bincount(rates, cells["exposure"])[rates]
        self.rates = np.bincount(rates, cells["births"])[rates] / exposure
        self.loadings = cells["age_width"] / exposure  # what one more birth adds
        self.size = self._keys.shape[1]

    def scores(
        self, units: Ints, count: int, cells: Ints, births: Floats, exposure: Floats
    ) -> Floats:
        """Units by sums: what each unit's births, beyond those expected, add to each."""
        added = (births - exposure * self.rates[cells]) * self.loadings[cells]
        scores = np.bincount(units * self.size + self.sums[cells], added, count * self.size)
        return scores.astype(float, copy=False).reshape(count, -1)

    def rows(self, variances: Floats) -> pa.Table:
        """Of store.analysis_crude_variances."""
        parameters, years = self._keys
        return pa.table({"parameter": parameters, "year": years, "variance": variances})


def covariance_rows(order: int, model: RiskModel, covariance: Floats) -> pa.Table:
    """Of store.analysis_covariances."""
    entries = model.entries(covariance)
    return pa.table({**entries, "birth_order": np.full(len(entries["parameter"]), order)})


def add_sampling_variances(splitter: Splitter, models: Models, result: Tabulation) -> None:
    """The sandwich: how far each cluster or woman strays from the fitted and the crude rates."""
    strata, result.tables["covariances"] = splitter.unit_strata, []
    units_by_stratum = np.bincount(strata)
    for order, model in models.by_order.items():
        split, rates = splitter.splits[order], ratio(model.fit.expected, model.problem.exposure)
        variance = SampleVariance(units_by_stratum, len(model.estimates))
        crude = {
            (found := CrudeRates(models.cells[0], groups)): SampleVariance(
                units_by_stratum, found.size, is_diagonal=True
            )
            for groups in ([] if order else models.groupings())
        }
        # A few units at a time, so that units by scores stays small however many levels there are.
        size = max([len(model.estimates), *(found.size for found in crude)])
        step = 1 + min(_SCORES_AT_ONCE // size, _PIECES_AT_ONCE * len(strata) // split.size)
        for first in range(0, len(strata), step):
            some = strata[first : first + step]
            units, keys, births, exposure = split.of_units(first, first + step)
            units, cells = units - np.int64(first), split.cells_of(keys)
            variance.add(
                some, model.scores(units, len(some), cells, births - exposure * rates[cells])
            )
            for found, its_variance in crude.items():
                its_variance.add(some, found.scores(units, len(some), cells, births, exposure))
        covariance = model.covariance(variance.result())
        result.tables["covariances"].append(covariance_rows(order, model, covariance))
        if crude:
            result.tables["crude_variances"] = [
                found.rows(np.maximum(its_variance.result(), 0))
                for found, its_variance in crude.items()
            ]


def widen_limits(file: str, models: Models, result: Tabulation) -> None:
    """Quasi-Poisson: each model's variances times its dispersion, and never narrower than Poisson's."""
    scales = {}
    for order, model in models.by_order.items():
        if np.isnan(model.dispersion):
            cause = "--robust has no effect: the model fits every cell exactly, so none strays"
            raise RecordError(file, cause, "Name factors that set the cells apart, or leave it out")
        scales[order] = max(model.dispersion, 1)
    result.tables["covariances"] = [
        covariance_rows(order, model, scales[order] * model.covariance())
        for order, model in models.by_order.items()
    ]
    cells, variances = models.cells[0], []
    for groups in models.groupings():
        crude = CrudeRates(cells, groups)
        by_cell = scales[0] * cells["births"] * crude.loadings**2
        variances.append(crude.rows(np.bincount(crude.sums, by_cell).astype(np.float64)))
    result.tables["crude_variances"] = variances
    result.is_robust = True
    result.variance = (
        f"Quasi-Poisson: the cells vary {scales[0]:,.2f} times as much as counts would."
    )
    if (degrees := models.by_order[0].fit.degrees_of_freedom) < _FEW_DEGREES:
        result.notes.append(
            f"Warning: with {degrees} degrees of freedom, the limits are too narrow."
        )
