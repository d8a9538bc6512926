"""The real series that the forecasts are fitted to and scored on."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pycountry

import tempo_sql
from benchmarks.processes import DATA
from tempo_sql.backtesting.fit_tfr import HIGH_TFR, Examples, examples
from tempo_sql.backtesting.origins import History, origins, read_histories
from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.tfr_forecast import (
    recent_level,
    terms_after_transition,
    terms_in_transition,
)
from tempo_sql.solvers.trends import MIN_FORECAST_YEARS

UN = DATA / "un-forecasts"
PARTS_OF_COUNTRIES = ("DEUTE", "DEUTW", "GBRTENW", "GBR_NIR", "GBR_SCO")


def whole_countries(warehouse: Path | str) -> list[History]:
    with tempo_sql.connect(warehouse) as connection:
        return [h for h in read_histories(connection) if h.population not in PARTS_OF_COUNTRIES]


def un_code(hfd_code: str) -> int:
    return int(pycountry.countries.get(alpha_3=hfd_code[:3]).numeric)


def un_table(revision: int, name: str) -> dict[int, dict[str, str]]:
    with (UN / f"wpp{revision}" / f"{name}.txt").open(encoding="latin-1") as file:
        return {int(row["country_code"]): row for row in csv.DictReader(file, delimiter="\t")}


def un_estimates(*, held_out: bool) -> dict[int, Floats]:
    """Half of the countries' yearly TFRs from 1950, as far as they rest on data."""
    series = {}
    for code, row in un_table(2022, "tfr").items():
        if code < 900 and code // 4 % 2 == held_out:  # most codes are multiples of four
            last = int(row["last.observed"]) if row["last.observed"].isdigit() else 2021
            series[code] = np.array([float(row[str(y)]) for y in range(1950, min(last, 2021) + 1)])
    return series


def hfd_examples(histories: list[History]) -> Examples:
    """The rates are taken as exact, so the weights are the same with or without women loaded."""
    cut = origins(replace(h, tfr_variances=0 * h.tfr_variances) for h in histories)
    return examples(
        (
            origin.start.base_year,
            origin.start.level,
            terms_after_transition(origin.start.level, origin.start.pattern.timing),
            origin.later_rates.sum(axis=1),
        )
        for origin in cut
    )


def un_examples() -> Examples:
    levels = (
        (1949 + known, recent_level(tfrs[:known], np.zeros(known)), tfrs[known:])
        for tfrs in un_estimates(held_out=False).values()
        for known in range(MIN_FORECAST_YEARS, len(tfrs))
        if tfrs[known - 1] > HIGH_TFR
    )
    return examples(
        (year, level, terms_in_transition(level), later) for year, level, later in levels
    )
