"""Sets up the hazard of one birth order: its clocks, and their knots."""

from dataclasses import dataclass

import numpy as np

from tempo_sql.config.analysis_options import CLOCKS, AnalysisOptions
from tempo_sql.solvers import risk_models
from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.risk_models import RiskModel, Spline
from tempo_sql.standardization.splitting import Columns
from tempo_sql.standardization.terms import FactorTerms, Parameter

_USUAL_KNOTS = {
    "age": [18, 20, 22, 25, 30, 35, 40],
    "duration": [1, 2, 3, 5, 10],
    "age_at_last_birth": [20, 25, 30],
}


@dataclass(frozen=True)
class Hazard:
    parameters: list[Parameter]
    model: RiskModel


def hazard_of(cells: Columns, terms: FactorTerms, options: AnalysisOptions) -> Hazard:
    parameters, size, splines = terms.without_parity(), len(terms.parameters), []
    for clock in CLOCKS:
        points = cells[clock]
        if np.isnan(points).any():
            continue
        knots = _knots(clock, points, options.knots_of(clock))
        numbers = np.arange(size, size := size + len(knots))
        splines.append(Spline(points, knots, numbers))
        # The reference is the knot with most births near it, which makes the limits narrowest.
        nearest = np.searchsorted((knots[1:] + knots[:-1]) / 2, points)
        reference = numbers[np.bincount(nearest, cells["births"]).argmax()]
        parameters += [
            Parameter(
                int(number), "knot", clock, point=float(knot), is_baseline=bool(number == reference)
            )
            for number, knot in zip(numbers, knots, strict=True)
        ]
    model = risk_models.hazard(
        splines,
        cells["pattern"],
        cells["births"],
        cells["exposure"],
        terms.for_solver(parameters, size),
    )
    return Hazard([*parameters, Parameter(size, "total")], model)


def _knots(clock: str, points: Floats, chosen: list[float] | None) -> Floats:
    """The curve runs over the range of the data, and bends at the knots that lie within it."""
    first, last = points.min(), points.max()
    if chosen is None:
        step = 5 if last - first <= 20 else 10
        usual = _USUAL_KNOTS.get(clock, range(1500, 2200, step))
        # A knot that is next to an end would leave that end resting on one row of cells.
        room = 0 if clock == "duration" else 1
        chosen = [knot for knot in usual if first + room < knot < last - room]
    return np.unique([first, *(knot for knot in chosen if first < knot < last), last])
