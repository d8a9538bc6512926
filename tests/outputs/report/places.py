"""Invented places whose figures are known, for the pages that join several series."""

import math

import numpy as np
import pyarrow as pa

from tests.helpers import triangular

AGES = range(15, 50)
# Each district's TFR, and its women at each age in 2010 and in 2020. No rate changes: women move.
DISTRICTS = {
    "North": (2.0, 30_000, 20_000),
    "South": (1.0, 10_000, 20_000),
    "Middle": (1.5, 20_000, 20_000),
}
_BELL_SUM = sum(math.exp(-(((age - 30) / 6) ** 2) / 2) for age in AGES)
SCENARIO = '\n[scenarios.recovery]\ntfr = {2030 = 2.1}\nsource = "districts"\n'


def _table(records):
    return pa.Table.from_pylist(list(records))


def _rates(name, tfrs, **more):
    return [
        {"population": name, "year": year, "age": age, **more}
        | {"rate": tfr * math.exp(-(((age - 30) / 6) ** 2) / 2) / _BELL_SUM}
        for year, tfr in tfrs.items()
        for age in AGES
    ]


def districts():
    """Those, and an islet whose true TFR is the country's, but whose 40 births a year hide that."""
    chance = np.random.default_rng(1)
    for_all = [(year, age) for year in range(2010, 2021) for age in AGES]

    def cell(name, year, age, births, women):
        return {"population": name, "year": year, "age": age, "births": births, "exposure": women}

    cells = [
        cell(name, year, age, women * triangular(year, age) * tfr / 2, women)
        for name, (tfr, first, last) in DISTRICTS.items()
        for year, age in for_all
        for women in [first + (last - first) * (year - 2010) / 10]
    ]
    cells += [
        cell("Islet", year, age, float(chance.poisson(25 * triangular(year, age) * 0.75)), 25.0)
        for year, age in for_all
    ]
    return _table(cells)


def older_source():
    """Bulgaria at 1.6 until 2021, and France without its overseas departments until 2012."""
    cells = _rates("Bulgaria", dict.fromkeys(range(2010, 2022), 1.6), iso_code="BGR")
    cells += _rates("Metropolitan France", dict.fromkeys(range(2001, 2013), 2.0), iso_code=None)
    return _table({**cell, "name": cell["population"]} for cell in cells)


def months():
    """Bulgaria's births go on unchanged until June 2024."""
    return _table(
        {"population": "Bulgaria", "year": 2019 + n // 12, "month": n % 12 + 1, "births": 5000}
        for n in range(66)
    )


def newer_source():
    """Countries until 2023. Liechtenstein's printed rates are of 330 births a year."""
    years = range(2010, 2024)
    tfrs = {
        ("Bulgaria", "BGR"): 1.8,
        ("France", "FRA"): 1.7,
        ("Czechia", "CZE"): 1.5,
        ("Republic of Korea", "KOR"): 0.8,
        ("Türkiye", "TUR"): 1.55,
    }
    cells = [
        cell
        for (name, code), tfr in tfrs.items()
        for cell in _rates(name, dict.fromkeys(years, tfr), iso_code=code)
    ]
    cells += _rates("Czechia", {2098: 1.9, 2099: 1.9}, iso_code="CZE")
    chance = np.random.default_rng(2)
    tiny = _rates("Liechtenstein", dict.fromkeys(years, 1.5), iso_code="LIE")
    return _table(cells + [{**c, "rate": chance.poisson(220 * c["rate"]) / 220} for c in tiny])


def delivery(file, factors):
    """Two towns at a TFR of 1.5, each times its factor."""
    lines = [
        f"{name},{year},{age},{50 * factor},1000"
        for name, factor in factors.items()
        for year in range(2010, 2021)
        for age in range(15, 45)
    ]
    file.write_text("\n".join(["population,year,age,births,exposure", *lines]))
    return file


def many_areas(count):
    """Areas whose TFR rises with their number, from 1 to 2, so that the alphabet favours the low."""
    return _table(
        cell
        for n in range(count)
        for cell in _rates(f"Area {n:03}", dict.fromkeys((2019, 2020), 1 + n / (count - 1)))
    )
