"""Fit the smoother's model of true mean ages and TFRs: python -m benchmarks.fit_smoothing

Real series by birth order are given the sampling error of small populations, and smoothed. The fit
makes the real TFR′ likeliest under the smoothed one and its standard error. The likelihood of each
figure alone would not do: a year's leaps in the TFR and in r mostly cancel in TFR′.
"""

import json
import tempfile
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

import tempo_sql
from benchmarks.processes import HFD
from tempo_sql.solvers.arrays import Floats, unbroken_runs
from tempo_sql.solvers.parameters import FOLDER
from tempo_sql.solvers.smoothing import FIGURES, Steps, smooth_given

# The series whose births or rates by order are published.
_FILES = {
    "usa": ["usa-2021"],
    "sweden": ["sweden-2023"],
    "east": ["east-germany-2019/DEUTEasfrRRbo.txt"],
}
_BIRTHS, _DRAWS = (500, 2000, 10_000), 4
_FIRST_GUESS = np.array([0.02, 0.5, 0.001, 0.5])
_IS_CORRELATION = np.arange(4) % 2 == 1

_ORDERS = """
select list(year order by year), list(orders order by year)
from (
    select source, population, year, list([tfr, mac, sd_age] order by birth_order) as orders
    from period_indicators_by_order where tfr > 0 group by all
)
group by source, population order by source, population
"""


class Sample(NamedTuple):
    """By [order, year]."""

    truth: Floats  # TFR′ by year, without the first and the last
    tfrs: Floats
    means: Floats
    mean_precisions: Floats
    births: int


def samples() -> Iterator[Sample]:
    with tempfile.TemporaryDirectory() as warehouse:
        for source, files in _FILES.items():
            tempo_sql.load([HFD / file for file in files], source=source, warehouse=warehouse)
        with tempo_sql.connect(warehouse) as connection:
            series = connection.execute(_ORDERS).fetchall()
    random = np.random.default_rng(0)
    for years, orders in series:
        for run in unbroken_runs(np.array(years)):
            tfrs, means, spreads = np.array(orders[run]).T
            truth = (tfrs[:, 1:-1] / (1 - (means[:, 2:] - means[:, :-2]) / 2)).sum(axis=0)
            for births in _BIRTHS * _DRAWS:
                one_birth = tfrs.sum(axis=0) / births
                drawn = random.poisson(tfrs / one_birth)
                errors = spreads / np.sqrt(np.maximum(drawn, 1))
                noisy_means = random.normal(means, errors)
                yield Sample(truth, drawn * one_birth, noisy_means, drawn / spreads**2, births)


def deviances(sample: Sample, mean_age: Steps, log_tfr: Steps) -> Floats:
    """For each year, by the formulas of sql/standard_errors/smoothed.sql."""
    total = sample.tfrs.sum(axis=0)
    level = smooth_given(log_tfr, np.log(total), np.full(len(total), float(sample.births)))
    tfr_bf, variance = np.zeros((2, len(total)))
    for tfr, *ages in zip(sample.tfrs, sample.means, sample.mean_precisions, strict=True):
        age = smooth_given(mean_age, *ages)
        adjusted = tfr * np.exp(level["value"]) / total / (1 - age["change"])
        tfr_bf += adjusted
        variance += adjusted**2 * age["change_variance"] / (1 - age["change"]) ** 2
    variance = (variance + tfr_bf**2 * level["variance"])[1:-1]
    return np.log(variance) + (tfr_bf[1:-1] - sample.truth) ** 2 / variance


def fit() -> dict[str, float]:
    cases = list(samples())

    def numbers(free: Floats) -> Floats:
        return np.where(_IS_CORRELATION, free, np.exp(free))

    def deviance(free: Floats) -> float:
        models = [Steps(*half) for half in numbers(free).reshape(2, -1)]
        return float(np.concatenate([deviances(case, *models) for case in cases]).mean())

    start = np.where(_IS_CORRELATION, _FIRST_GUESS, np.log(_FIRST_GUESS))
    best = minimize(deviance, start, bounds=[(-12, 0), (0, 0.98)] * 2, tol=1e-6)
    names = [f"{figure}_{name}".upper() for figure in FIGURES for name in Steps._fields]
    return {name: float(f"{n:.2g}") for name, n in zip(names, numbers(best.x), strict=True)}


if __name__ == "__main__":
    file = FOLDER / "smoothing.json"
    file.write_text(json.dumps(fit(), indent=2) + "\n", encoding="utf-8")
    print(f"Wrote {file}")
