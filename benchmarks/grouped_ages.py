"""What is lost when a publisher gives age groups: HFD's rates, grouped, against themselves.

First the graduation alone, in several groupings, with each country left out of the fit of the shapes,
beside the smoothest curve that keeps the groups' sums. Then the indicators: each population is loaded
twice, by single age and as a table of the groups 15-19 to 45-49. There the few births before 15 and
after 49 go into the first and last group, as most offices count them.
"""

import csv
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import tempo_sql
from benchmarks.fit_graduation import AGES, Schedules, fit, hfd_schedules
from benchmarks.processes import HFD
from tempo_sql.solvers.arrays import Floats
from tempo_sql.solvers.graduation import graduate

FILES = (
    "all-2025/asfrRR.txt",
    "sweden-2023/SWE_ASFR_BO.txt",
    "east-germany-2019/DEUTEasfrRRbo.txt",
)
INDICATORS = ("tfr", "mac", "sd_age", "tfr_bf", "tfr_bf_all_orders", "tfr_dagger")

GROUPINGS = {
    "five years": (15, 20, 25, 30, 35, 40, 45, 50),
    "15-24, 25-29 to 35-39, 40-49": (15, 25, 30, 35, 40, 50),
    "15-19, 20-29, 30-39, 40-49": (15, 20, 30, 40, 50),
    "15-24, 25-34, 35-44, 45-49": (15, 25, 35, 45, 50),
}
_GROUPED_AGES = np.arange(15, 50)

_GROUPED_RATES = """
with rates as (
    select population, year, age, 'Total' as birth_order, rate from age_specific_rates
    union all
    select population, year, age, birth_order || if(birth_order = 5, '+', ''), rate
    from age_specific_rates_by_order
)
select population, year, birth_order, first_age || '-' || (first_age + 4), sum(rate) / 5
from (select *, least(greatest(age // 5 * 5, 15), 45) as first_age from rates)
group by population, year, birth_order, first_age
"""


class Error(NamedTuple):
    """Of the grouped figure against the single-age one, in absolute terms but for `bias`."""

    years: int
    mean: float
    percentile_95: float
    largest: float
    bias: float


def errors_from_grouping(warehouse: Path) -> dict[str, Error]:
    """Loads the rates of a warehouse's source hfd into it again, in groups, and compares the two."""
    table = warehouse / "grouped.csv"
    with tempo_sql.connect(warehouse) as connection, table.open("w", newline="") as stream:
        header = ("Country", "Year", "Birth order", "Age", "Fertility rate")
        csv.writer(stream).writerows([header, *connection.execute(_GROUPED_RATES).fetchall()])
    tempo_sql.load(table, warehouse=warehouse, source="grouped")
    with tempo_sql.connect(warehouse) as connection:
        return {
            name: Error(*connection.execute(_error_query(name)).fetchall()[0])
            for name in INDICATORS
        }


def _error_query(indicator: str) -> str:
    return f"""
    select count(gap), avg(abs(gap)), quantile_cont(abs(gap), 0.95), max(abs(gap)), avg(gap)
    from (
        select grouped.{indicator} - single.{indicator} as gap
        from period_indicators as grouped
        inner join period_indicators as single using (population, year)
        where grouped.source = 'grouped' and single.source = 'hfd'
    )"""


def held_out(schedules: Schedules, sums: Floats, edges: Sequence[int]) -> Floats:
    """Each country's schedules, graduated toward the shapes of all other countries."""
    curves, widths = np.empty((len(sums), len(_GROUPED_AGES))), np.diff(edges)
    for country in set(schedules.countries):
        is_own = schedules.countries == country
        shapes = fit(schedules.orders[~is_own], schedules.shares[~is_own])
        numbers, groups = np.indices(sums[is_own].shape).reshape(2, -1)
        cells = numbers, np.take(edges, groups), widths[groups], (sums[is_own] / widths).ravel()
        curves[is_own] = graduate(*cells, shapes)["rate"].reshape(is_own.sum(), -1)
    return curves


def smoothest(sums: Floats, membership: Floats) -> Floats:
    """The curves of least squared second differences that are nil at 12 and 50, and never negative."""
    membership = np.pad(membership, ((0, 0), (2, 0)))
    differences = np.diff(np.eye(membership.shape[1] + 4), 2, axis=0)[:, 2:-2]
    curves = np.zeros((len(sums), membership.shape[1]))
    for curve, of_groups in zip(curves, sums, strict=True):
        is_free = ~membership[of_groups == 0].any(axis=0)
        while True:
            free, held = differences[:, is_free], membership[of_groups > 0][:, is_free]
            pulls = np.linalg.solve(free.T @ free, held.T)
            curve[:] = 0
            curve[is_free] = pulls @ np.linalg.solve(held @ pulls, of_groups[of_groups > 0])
            if curve.min() >= 0:
                break
            is_free &= curve >= 0
    return curves[:, 2:]


def print_graduation_errors() -> None:
    schedules = hfd_schedules()
    truth = schedules.shares[:, np.isin(AGES, _GROUPED_AGES)]
    print(f"{'':54}births misplaced   mean age   births at 15-19")
    for name, edges in GROUPINGS.items():
        membership = np.eye(len(edges) - 1).repeat(np.diff(edges), axis=1)
        sums = truth @ membership.T
        methods = {
            "smoothest": smoothest(sums, membership),
            "ours": held_out(schedules, sums, edges),
        }
        for kind, chosen in (
            ("all orders", schedules.orders == 0),
            ("by order", schedules.orders > 0),
        ):
            for method, curves in methods.items():
                gaps = (curves - truth)[chosen]
                misplaced, age = (
                    np.abs(gaps).sum(axis=1).mean() / 2,
                    np.abs(gaps @ _GROUPED_AGES).mean(),
                )
                teens = np.abs(gaps[:, :5].sum(axis=1)).sum() / truth[chosen, :5].sum()
                print(f"{name:31}{kind:13}{method:10}{misplaced:16.1%}{age:11.3f}{teens:18.1%}")


if __name__ == "__main__":
    print_graduation_errors()
    for names in (FILES[:1], FILES[1:]):
        with tempfile.TemporaryDirectory() as scratch:
            tempo_sql.load([HFD / name for name in names], warehouse=scratch)
            errors = errors_from_grouping(Path(scratch))
        print(f"\n{', '.join(names)}\n{'':18} years    mean     95%  largest     bias")
        for indicator, (years, mean, high, largest, bias) in errors.items():
            if years:
                print(f"{indicator:18}{years:6}{mean:8.4f}{high:8.4f}{largest:9.4f}{bias:+9.4f}")
