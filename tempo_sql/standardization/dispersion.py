"""Limits for cells that scatter more than Poisson counts would."""

import numpy as np

from tempo_sql.errors import InputError
from tempo_sql.standardization.robust import CrudeRates, covariance_rows
from tempo_sql.standardization.stored_rows import Models, Tabulation

_FEW_DEGREES = 20


def widen_limits(file: str, models: Models, result: Tabulation) -> None:
    """Quasi-Poisson: each model's variances times its dispersion, and never narrower than Poisson's."""
    scales = {}
    for order, model in models.by_order.items():
        if np.isnan(model.dispersion):
            cause = "--robust has no effect: the model fits every cell exactly, so none strays"
            raise InputError(file, cause, "Name factors that set the cells apart, or leave it out")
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
