"""The backtest of docs/evidence.md: python -m benchmarks.backtest [HFD's asfrRR.txt]"""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import duckdb
import numpy as np

import tempo_sql
from benchmarks.fit_forecasts import runs_in
from benchmarks.processes import DATA, HFD, HFD_RATES
from tempo_sql.backtesting.cutoffs import Cutoff, Run, between, cutoffs
from tempo_sql.backtesting.fit import fit
from tempo_sql.backtesting.scores import Backtest
from tempo_sql.backtesting.trials import trials
from tempo_sql.solvers.forecast_weights import Weights, shipped_weights

EUROSTAT = DATA / "national" / "eurostat" / "estat_demo_frate.tsv"
NOT_IN_HFD = ("CY", "EL", "LU", "MK", "MT", "RO")
MIDDLE_CUTOFF = 1988  # half of the settled cut-offs are later
LONG_ENOUGH = 25  # the published figures for TFR† use cut-offs with this many years up to them

_HEADLINE = "horizon = case measure when 'tfr_dagger' then 0 else 30 end"
_HORIZONS = "horizon in (0, 1, 2, 43) or horizon % 5 = 0"
_OURS = "method in ('nowcast', 'blend')"

# The rule of sql/forecast/provisional_bf.sql, on HFD's published indicators by birth order.
_PROVISIONAL = """
with published as (
    select * from tfr inner join mab using (Code, Year)
),
by_order as (
    select Code, Year, birth_order, tfr, mac from published
    unpivot ((tfr, mac) for birth_order in (
        (TFR, MAB) as "0", (TFR1, MAB1) as "1", (TFR2, MAB2) as "2", (TFR3, MAB3) as "3",
        (TFR4, MAB4) as "4", (TFR5p, MAB5p) as "5"
    ))
),
errors as (
    select Code, Year, birth_order <> '0' as with_orders, tfr,
        tfr / (1 - (lead(mac) over years - lag(mac) over years) / 2) as final,
        tfr / (1 - (3 * mac - 2 * lag(mac) over years - lag(mac, 2) over years) / 4) as provisional
    from by_order
    window years as (partition by Code, birth_order order by Year)
    qualify lead(Year) over years - lag(Year, 2) over years = 3
),
summed as (
    select with_orders, abs(sum(provisional - final)) as error, abs(sum(tfr - final)) as tfr_error
    from errors group by Code, Year, with_orders having count(*) = if(with_orders, 5, 1)
)
select with_orders, count(*) as trials, avg(error) as mean_absolute_error,
    quantile_cont(error, 0.8) as error_80th_percentile, avg(tfr_error) as error_of_plain_tfr
from summed group by with_orders order by with_orders desc
"""

# From squares, a cohort's rate is the mean of two years'. Its last ages take the last forecast year's.
_DISAGREEMENT = """
with rates as (
    select population, year, age, rate from age_specific_rates
    union all
    select population, year, age, rate from rate_forecasts where scenario = 'forecast'
),
last_years as (
    select population, max(year) as last_year from rates group by all
),
along as (
    select population, age_reached, cfr_forecast, sum(rate) / 2 as from_periods
    from cohort_forecasts
    inner join last_years using (population)
    inner join rates using (population), (values (0), (1)) as halves (half)
    where is_default and age_reached in (25, 30, 35) and year = least(cohort + age + half, last_year)
    group by all
)
select
    age_reached, count(*) as series,
    avg(from_periods - cfr_forecast) as period_minus_cohort,
    avg(abs(from_periods - cfr_forecast)) as mean_absolute_difference,
    max(abs(from_periods - cfr_forecast)) as largest
from along group by all order by all
"""


def country(population: str) -> str:
    """HFD's codes for a country's parts begin with the country's own: DEUTE, GBR_SCO."""
    return population[:3]


def left_out(cut: Sequence[Cutoff], fold: Callable[[str], object] = country) -> dict[str, Weights]:
    """For each population, weights fitted without any population of its fold."""
    folds = {cutoff.population: fold(cutoff.population) for cutoff in cut}
    weights = {
        name: fit([cutoff for cutoff in cut if folds[cutoff.population] != name])
        for name in set(folds.values())
    }
    return {population: weights[name] for population, name in folds.items()}


def later_than(year: int, cut: Sequence[Cutoff], weights: Weights) -> Backtest:
    return Backtest(trials(((c, weights) for c in cut if c.year > year), rivals=False))


def shortened(runs: Sequence[Run], first_year: float, last_year: float) -> list[Cutoff]:
    return cutoffs([(*run[:2], between(run[2], first_year, last_year)) for run in runs])


def show(title: str, result: Backtest, where: str, *by: str, min_years: int = LONG_ENOUGH) -> None:
    periods = duckdb.from_arrow(result.scores(*by, min_years=min_years))
    cohorts = duckdb.from_arrow(result.scores(*by))
    both = periods.filter("measure = 'tfr_dagger'").union(cohorts.filter("measure <> 'tfr_dagger'"))
    print_table(title, both.filter(where))


def show_low_fertility(cut: Sequence[Cutoff]) -> None:
    """The cohorts that are flagged, as far as they have been followed, with the shipped weights."""
    for title, is_low in (("under", True), ("of at least", False)):
        recent = (c for c in cut if c.year >= 2010 and (c.known.tfr[-1] < 1.3) == is_low)
        table = duckdb.from_arrow(trials(((c, shipped_weights()) for c in recent), rivals=False))
        scores = table.filter("method = 'blend' and horizon in (25, 30, 35)").aggregate(
            f"""horizon, {"population" if is_low else "'all'"} as population, count(*) as trials,
            100 * avg(estimate / truth - 1) as percent_too_high,
            100 * avg(abs(estimate / truth - 1)) as mean_absolute_percent_error,
            count(*) filter (abs(estimate - truth) <= half_width) as covered"""
        )
        print_table(f"Cohorts forecast since 2010 from a TFR {title} 1.3", scores.order("1, 2"))


def show_disagreement(rates: Path | str) -> None:
    """Today's two forecasts: the cohorts' own, and the rates of period_forecasts along the cohorts."""
    print_table(
        "Cohort and period forecasts",
        duckdb.from_arrow(tempo_sql.query(_DISAGREEMENT, warehouse=tempo_sql.compute(rates))),
    )


def show_provisional() -> None:
    for name in ("tfr", "mab"):
        lines = (HFD / "all-2014" / f"{name}RRbo.txt").read_text().splitlines()[2:]
        header, *rows = (line.split() for line in lines if line.strip())
        columns = ", ".join(
            f"try_cast(row[{i}] as double) as {column}" for i, column in enumerate(header[1:], 2)
        )
        select = f"select row[1] as Code, {columns} from (select unnest($1) as row)"
        duckdb.execute(f"create table {name} as {select}", [rows])
    print_table("Provisional TFR′", duckdb.sql(_PROVISIONAL))


def print_table(title: str, table: duckdb.DuckDBPyRelation) -> None:
    print(f"\n## {title}\n\n{' | '.join(table.columns)}")
    for row in table.fetchall():
        print(" | ".join(f"{cell:.4f}" if isinstance(cell, float) else str(cell) for cell in row))


def main(rates: Path | str = HFD_RATES) -> None:
    runs = runs_in(rates)
    cut = cutoffs(runs)
    weights = left_out(cut)
    result = Backtest(trials((cutoff, weights[cutoff.population]) for cutoff in cut))
    show("Each country left out", result, _HORIZONS)
    show("By population", result, f"{_HEADLINE} and {_OURS}", "population")

    earlier = fit([cutoff for cutoff in cut if cutoff.year <= MIDDLE_CUTOFF])
    show(
        f"Fitted on cut-offs to {MIDDLE_CUTOFF}", later_than(MIDDLE_CUTOFF, cut, earlier), _HEADLINE
    )
    for year in (MIDDLE_CUTOFF, 1995):
        then_known = fit(shortened(runs, -np.inf, year))
        show(f"Fitted on no data after {year}", later_than(year, cut, then_known), _HEADLINE)

    cases = ((cutoff, weights[cutoff.population]) for cutoff in shortened(runs, 1985, np.inf))
    short = Backtest(trials(cases, rivals=False))
    show("Series begun in 1985, each country left out", short, _HORIZONS, min_years=0)

    unseen = cutoffs(run for run in runs_in(EUROSTAT) if run[1] in NOT_IN_HFD)
    external = Backtest(trials(((cutoff, shipped_weights()) for cutoff in unseen), rivals=False))
    show("Eurostat's countries that HFD lacks", external, _HEADLINE, min_years=0)
    show_low_fertility(cut)
    show_disagreement(rates)
    show_provisional()


if __name__ == "__main__":
    main(*sys.argv[1:])
