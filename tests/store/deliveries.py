"""Invented deliveries of two populations, with chance in their counts, and ways to spoil them."""

import numpy as np
import pandas as pd

AGES = np.arange(15, 50)
YEARS = range(2018, 2024)
NEW, SETTLED = 2023, 2020
# Each population's TFR of first and of later births, and its mean age at first birth.
POPULATIONS = {"A": (0.75, 0.85, 29.0), "B": (0.80, 0.95, 28.6)}


def counts(women=60_000, seed=0):
    """Births by order and women, with about so many women of each age."""
    random, rows = np.random.default_rng(seed), []
    for population, (first, later, mean_age) in POPULATIONS.items():
        cohorts = (women * random.uniform(0.95, 1.05, 60)).round()
        for year in YEARS:
            exposure = cohorts[AGES - 15 + NEW - year] + random.integers(0, 1 + women // 500, 35)
            for order, tfr, mean in [("1", first, mean_age), ("2+", later, mean_age + 3)]:
                bell = np.exp(-(((AGES + 0.5 - mean - 0.08 * (year - NEW)) / 5) ** 2) / 2)
                births = random.poisson(exposure * tfr * bell / bell.sum())
                rows += [
                    (population, year, order, *cell)
                    for cell in zip(AGES, births, exposure, strict=True)
                ]
    columns = ["population", "year", "birth_order", "age", "births", "exposure"]
    return pd.DataFrame(rows, columns=columns).astype({"births": float})


def rates(**options):
    table = counts(**options).groupby(["population", "year", "age"], as_index=False)
    table = table.agg({"births": "sum", "exposure": "max"})
    return table.assign(rate=(table.births / table.exposure).round(5)).drop(
        columns=["births", "exposure"]
    )


def months(births=5_000, seed=0):
    random = np.random.default_rng(seed)
    rows = [
        ("A", year, month, float(random.poisson(births * (1 + 0.05 * np.sin(month / 2)))))
        for year in YEARS
        for month in range(1, 13)
    ]
    return pd.DataFrame(rows, columns=["population", "year", "month", "births"])


def save(table, file):
    """As a plain table, which `age_width` or `month` tells from an office's."""
    (table.assign(age_width=1) if "age" in table else table).to_csv(file, index=False)
    return file


def _part(table, year, where=None):
    chosen = (table.year == year) & (table.population == "A")
    return chosen & table.eval(where) if where else chosen


def scaled(column, factor, year, where=None):
    def spoil(table):
        table.loc[_part(table, year, where), column] *= factor
        return table

    return spoil


def dropped(year, where=None):
    return lambda table: table[~_part(table, year, where)]


def copied(column, year):
    def spoil(table):
        table.loc[_part(table, year), column] = table[_part(table, year - 1)][column].to_numpy()
        return table

    return spoil


def shifted(column, year):
    """Each figure moves to the next age or month."""

    def spoil(table):
        part = _part(table, year)
        table.loc[part, column] = np.roll(table[part][column], 1)
        return table

    return spoil


def swapped(column, one, other, year):
    def spoil(table):
        part = table.year == year
        table.loc[part, column] = table[part][column].replace({one: other, other: one})
        return table

    return spoil


def with_year_before(factor):
    """A year is added before the first, at so many times its rates."""

    def spoil(table):
        first = table[_part(table, YEARS[0])]
        return pd.concat([first.assign(year=YEARS[0] - 1, rate=first.rate * factor), table])

    return spoil


def unchanged(table):
    return table
