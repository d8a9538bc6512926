"""Everything that is stored of an analysis. None of it is a row about one woman."""

import dataclasses
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from tempo_sql.config.analysis_options import CLOCKS, AnalysisOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.survey.factors import UNKNOWN, Factor
from tempo_sql.readers.survey.unused_options import unused
from tempo_sql.solvers import risk_models
from tempo_sql.solvers.arrays import Ints
from tempo_sql.standardization.hazards import hazard_of
from tempo_sql.standardization.splitting import Columns
from tempo_sql.standardization.terms import FactorTerms, Parameter

_POISSON = "Poisson: births are independent counts, and the model holds."
_CELL_COLUMNS = (
    "year",
    "year_span",
    "age",
    "age_width",
    "pattern",
    "profile",
    "births",
    "exposure",
)
_PROFILE_YEARS = 10_000  # as in sql/survey/solutions.sql
_HAZARD_COLUMNS = ("birth_order", *CLOCKS, "pattern", "births", "exposure")


@dataclass
class Tabulation:
    first_age: int
    last_age: int
    notes: list[str]
    women: int | None = None
    observed_from: float | None = None  # in years, so 2010.5 is 1 July
    observed_until: float | None = None
    subset: str | None = None
    baseline: str = ""
    variance: str = _POISSON
    is_robust: bool = False
    tables: dict[str, list[pa.Table]] = field(default_factory=dict)  # rows of store.analysis_*


class Models:
    """Sets up the standardization and the hazards, and puts their rows into `result`."""

    def __init__(
        self,
        file: str,
        factors: list[Factor],
        cells: Columns,
        hazard_cells: Columns | None,
        options: AnalysisOptions,
        result: Tabulation,
    ) -> None:
        if not cells["births"].any():
            raise InputError(
                file, "has no births at these ages and years", "Check --ages and --years"
            )
        both = [cells, hazard_cells] if hazard_cells else [cells]
        codes = np.unique(np.concatenate([part["code"] for part in both]))
        for part in both:
            part["pattern"] = np.searchsorted(codes, part["code"])
        self.terms = terms = FactorTerms(file, factors, codes, cells, options)
        self._result = result
        result.baseline = terms.baseline
        result.subset = ", ".join(map("=".join, options.filter.items())) or None
        result.notes += _remarks(terms, result)

        parameters = terms.for_standardization()
        cells["profile"] = self._profiles(cells)
        periods = cells["year"] + _PROFILE_YEARS * cells["profile"]
        model = risk_models.standardization(
            periods,
            cells["age"],
            cells["age_width"] * 1.0,
            cells["pattern"],
            cells["births"],
            cells["exposure"],
            terms.for_solver(parameters, len(parameters)),
        )
        self.cells, self.by_order = {0: cells}, {0: model}
        result.tables |= {
            "cells": [pa.table({name: cells[name] for name in _CELL_COLUMNS})],
            "patterns": [
                pa.table({"pattern": terms.pair_patterns, "parameter": terms.pair_parameters})
            ],
            "parameters": [_parameter_rows(0, [*parameters, *self._totals(periods)])],
            "hazard_cells": [],
        }
        if hazard_cells:
            _check_knots(file, hazard_cells, options, result)
            for order in range(1, (options.hazards or 0) + 1):
                rows = hazard_cells["birth_order"] == order
                own = {name: values[rows] for name, values in hazard_cells.items()}
                self._add_hazard(order, own, options)

    def groupings(self) -> list[Ints]:
        """For all women, and for each factor: the parameter of each of the standardization's cells."""
        patterns = self.cells[0]["pattern"]
        return [np.full(len(patterns), -1), *(of[patterns] for of in self.terms.by_level.values())]

    def _profiles(self, cells: Columns) -> Ints:
        numbers = np.zeros(len(cells["pattern"]), np.int64)
        for number, level in enumerate(self.terms.profiles()):
            numbers[self.terms.by_level[str(level.factor)][cells["pattern"]] == level.parameter] = (
                number
            )
        return numbers

    def _totals(self, periods: Ints) -> list[Parameter]:
        levels, totals = self.terms.profiles(), []
        for number, period in enumerate(np.unique(periods), len(self.terms.parameters)):
            profile, year = divmod(int(period), _PROFILE_YEARS)
            kind, level = (
                "profile_total" if profile else "total",
                levels[profile].level if levels else None,
            )
            totals.append(Parameter(number, kind, self.terms.profiled, level, float(year)))
        return totals

    def _add_hazard(self, order: int, cells: Columns, options: AnalysisOptions) -> None:
        if not cells["births"].any():
            self._result.notes.append(
                f"Warning: there are no births of order {order}, so it has no hazard."
            )
            return
        hazard = hazard_of(cells, self.terms, options)
        self.cells[order], self.by_order[order] = cells, hazard.model
        rows = {name: pa.array(cells[name], mask=np.isnan(cells[name])) for name in _HAZARD_COLUMNS}
        self._result.tables["hazard_cells"].append(pa.table(rows))
        self._result.tables["parameters"].append(_parameter_rows(order, hazard.parameters))


def _check_knots(file: str, cells: Columns, options: AnalysisOptions, result: Tabulation) -> None:
    is_fitted = (cells["birth_order"] > 0) & (cells["birth_order"] <= (options.hazards or 0))
    idle = [clock for clock in options.knots if np.isnan(cells[clock][is_fitted]).all()]
    if idle and len(idle) == len(options.knots):
        raise unused(file, "--knots", f"no hazard runs on {' or '.join(idle)}")
    if idle:
        result.notes.append(f"Warning: no hazard runs on {' or '.join(idle)}, which have knots.")


def _remarks(terms: FactorTerms, result: Tabulation) -> list[str]:
    remarks = [
        f"Warning: where {p.factor} is not given, it has the level {UNKNOWN}."
        for p in terms.parameters
        if p.level == UNKNOWN
    ]
    if result.first_age > 15 or result.last_age < 44:
        remarks.append(
            f"Warning: the TFRs cover ages {result.first_age} to {result.last_age} only."
        )
    return remarks


def _parameter_rows(order: int, parameters: list[Parameter]) -> pa.Table:
    return pa.Table.from_pylist(
        [{"birth_order": order, **dataclasses.asdict(p)} for p in parameters]
    )
