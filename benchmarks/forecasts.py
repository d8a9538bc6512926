"""The forecasts' figures in docs/evidence.md: python -m benchmarks.forecasts

The weights are fitted again at every origin, on nothing that came later. It fails if a target is missed.
"""

import sys
import tempfile
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

import tempo_sql
from benchmarks import forecast_data as data
from benchmarks.backtest import EUROSTAT
from benchmarks.processes import HFD, HFD_RATES
from tempo_sql.backtesting.fit_tfr import fit_tfr
from tempo_sql.backtesting.origins import History, Origin, aged_women, origins
from tempo_sql.backtesting.trials import births_of
from tempo_sql.solvers.arrays import Bools, Floats, Ints, shares_of
from tempo_sql.solvers.surface import Surface
from tempo_sql.solvers.tfr_forecast import HORIZONS, TfrWeights, half_width

METHODS = ("forecast", "frozen", "Myrskylä", "Lee-Carter")
ORIGINS = range(1975, 2019)
# Each revision, with the last year of data that it can have had and its first projected year.
UN_REVISIONS = {
    2008: (2006, 2010),
    2010: (2007, 2010),
    2012: (2009, 2010),
    2015: (2012, 2015),
    2017: (2014, 2015),
    2022: (2019, 2022),
}
NOT_IN_HFD = (
    "AL",
    "AM",
    "AZ",
    "CY",
    "EL",
    "GE",
    "LI",
    "LU",
    "LV",
    "MD",
    "ME",
    "MK",
    "MT",
    "RO",
    "RS",
    "TR",
)

_MID_YEAR_TO_MID_YEAR = np.array([0.1, 0.2, 0.2, 0.2, 0.2, 0.1])
_LEE_CARTER_YEARS = 30

WeightsIn = Callable[[int], TfrWeights]


@dataclass(frozen=True)
class Tried:
    """Forecasts from many origins. Arrays are [origin, horizon], after [method] where they vary by it."""

    populations: list[str]
    years: Ints
    base_tfr: Floats
    true_tfr: Floats
    tfr: Floats
    half_width: Floats  # in logs
    misplaced: Floats  # the absolute errors of the rates, summed over ages, over the true TFR
    births_ratio: Floats  # to the true births

    def errors(self, horizon: int, rows: Bools | bool = True, of: str = "tfr") -> Floats:
        """Each method's mean absolute error."""
        errors = {
            "tfr": self.tfr - self.true_tfr,
            "rates": 100 * self.misplaced,
            "births": 100 * (self.births_ratio - 1),
        }[of][:, :, horizon - 1]
        means: Floats = np.abs(errors[:, rows & np.isfinite(errors[0])]).mean(axis=1)
        return means

    def coverage(
        self, horizon: int, rows: Bools | bool = True, of: str = "tfr"
    ) -> tuple[int, float]:
        """The cases, and the per cent of them inside the interval."""
        ratios = self.births_ratio[0] if of == "births" else self.tfr[0] / self.true_tfr
        misses = (np.abs(np.log(ratios)) / self.half_width)[:, horizon - 1]
        misses = misses[rows & np.isfinite(misses)]
        return len(misses), 100 * float(np.mean(misses <= 1))


def myrskyla(surface: Surface) -> Floats:
    """Each age's slope over five years, for five more (Myrskylä, Goldstein and Cheng 2013)."""
    rates = surface.observed
    return (rates[-1] + np.outer(HORIZONS.clip(max=5), (rates[-1] - rates[-5]) / 4)).clip(min=0)


def lee_carter(surface: Surface) -> Floats:
    """One factor of the log rates, as a random walk with drift from the last year's rates."""
    logs = np.log(surface.observed[-_LEE_CARTER_YEARS:] + 1e-3)
    by_year, sizes, by_age = np.linalg.svd(logs - logs.mean(axis=0), full_matrices=False)
    drift = sizes[0] * (by_year[-1, 0] - by_year[0, 0]) / (len(logs) - 1) * by_age[0]
    return (np.exp(logs[-1] + np.outer(HORIZONS, drift)) - 1e-3).clip(min=0)


def tried(
    histories: Sequence[History], weights_in: WeightsIn, years: Collection[int] = ORIGINS
) -> Tried:
    cut = [o for o in origins(histories) if o.start.base_year in years]
    rows = [
        _try(origin, women, weights_in) for origin, women in zip(cut, aged_women(cut), strict=True)
    ]
    true_tfr, tfr, width, misplaced, births = (
        np.stack(each, axis=-2) for each in zip(*rows, strict=True)
    )
    return Tried(
        [origin.history.population for origin in cut],
        np.array([origin.start.base_year for origin in cut]),
        np.array([origin.start.base_tfr for origin in cut]),
        *(true_tfr, tfr, width, misplaced, births),
    )


def _try(origin: Origin, women: Floats, weights_in: WeightsIn) -> tuple[Floats, ...]:
    start, later = origin.start, origin.later_rates
    weights = weights_in(start.base_year)
    rates = np.stack(
        [
            start.forecast(weights),
            start.frozen(),
            myrskyla(start.surface),
            lee_carter(start.surface),
        ]
    )
    return (
        later.sum(axis=1),
        rates.sum(axis=2),
        half_width(start.level, origin.chance, weights),
        np.abs(rates - later).sum(axis=2) / later.sum(axis=1),
        births_of(rates, women) / births_of(later, origin.later(origin.history.women)),
    )


def un_cases(hfd: Tried) -> Iterator[tuple[float, ...]]:
    """The truth; the UN's median, lower and upper end; ours; and the other methods' TFRs."""
    for revision, (origin, first_year) in UN_REVISIONS.items():
        names = ["tfrprojMed", "tfrproj80l", "tfrproj80u"] if revision > 2008 else ["tfr"]
        tables = [data.un_table(revision, name) for name in names[: 3 if revision > 2010 else 1]]
        for row in np.flatnonzero(hfd.years == origin):
            code = data.un_code(hfd.populations[row])
            for period in tables[0].get(code, ()):
                shares = _MID_YEAR_TO_MID_YEAR if "-" in period else np.ones(1)
                if not period[:4].isdigit() or int(period[:4]) < first_year:
                    continue
                columns = int(period[:4]) - origin - 1 + np.arange(len(shares))
                if columns[-1] >= len(HORIZONS) or np.isnan(hfd.true_tfr[row, columns]).any():
                    continue
                un = [float(table[code][period]) for table in tables] + [np.nan] * (3 - len(tables))
                ends = hfd.tfr[0, row] * np.exp(np.outer([0, -1, 1], hfd.half_width[row]))
                paths = np.vstack([hfd.true_tfr[row], ends, hfd.tfr[1:, row]])
                truth, *ours = paths[:, columns] @ shares
                yield truth, *un, *ours


def against_the_un(hfd: Tried) -> dict[str, float]:
    truth, *columns = np.transpose(list(un_cases(hfd)))
    un, ours, others = np.split(np.array(columns), [3, 6])
    has_interval = np.isfinite(un[1])
    scores = {"cases": float(len(truth)), "cases with an interval": float(has_interval.sum())}
    for name, (median, lower, upper) in (("UN", un), ("forecast", ours)):
        outside = (lower - truth).clip(min=0) + (truth - upper).clip(min=0)
        scores[f"{name}: error"] = np.abs(median - truth).mean()
        scores[f"{name}: coverage"] = 100 * np.mean(outside[has_interval] == 0)
        scores[f"{name}: interval score"] = np.mean((upper - lower + 10 * outside)[has_interval])
    for name, values in zip(METHODS[1:], others, strict=True):
        scores[f"{name}: error"] = np.abs(values - truth).mean()
    return scores


def thinned(histories: Sequence[History], births: float) -> list[History]:
    """The same rates, drawn again as Poisson counts in a population with about this many births."""
    generator, small = np.random.default_rng(1), []
    for history in histories:
        rates = history.surface.observed
        women = births / rates.sum(axis=1, keepdims=True)
        drawn = generator.poisson(rates * women) / women
        surface = Surface(history.surface.years, history.surface.ages, drawn)
        variances = (drawn / women).sum(axis=1)
        small.append(
            replace(history, surface=surface, tfr_variances=variances, women=np.nan * drawn)
        )
    return small


def un_histories(hfd: Sequence[History]) -> list[History]:
    """The held-out half of the UN's countries that HFD lacks. With no ages, each gets one fixed pattern."""
    ages, in_hfd = np.arange(15, 50), {data.un_code(history.population) for history in hfd}
    pattern, histories = shares_of(np.exp(-((ages - 28) ** 2) / 70)), []
    for code, tfrs in data.un_estimates(held_out=True).items():
        if code not in in_hfd:
            surface = Surface(1950 + np.arange(len(tfrs)), ages, np.outer(tfrs, pattern))
            histories.append(
                History("un", str(code), surface, 0.5, 0 * tfrs, np.nan * surface.rates)
            )
    return histories


def show(
    title: str, result: Tried, horizon: int, rows: Bools | bool = True, of: str = "tfr"
) -> float:
    """Print one line of the table, and return the forecast's error over that of frozen rates."""
    errors, (cases, coverage) = result.errors(horizon, rows, of), result.coverage(horizon, rows, of)
    covered = "" if of == "rates" else f"{coverage:.0f} %"
    cells = [
        title,
        horizon,
        cases,
        *(f"{e:.3f}" for e in errors),
        f"{errors[0] / errors[1]:.2f}",
        covered,
    ]
    print(" | ".join(map(str, cells)))
    return float(errors[0] / errors[1])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        tempo_sql.load(
            [HFD_RATES, HFD / "usa-2021" / "exposRR.txt"], warehouse=Path(folder) / "hfd"
        )
        tempo_sql.load(EUROSTAT, warehouse=Path(folder) / "eurostat")
        countries = data.whole_countries(Path(folder) / "hfd")
        lacking = [
            h for h in data.whole_countries(Path(folder) / "eurostat") if h.population in NOT_IN_HFD
        ]
    examples = data.hfd_examples(countries), data.un_examples()
    weights_in = cache(lambda year: fit_tfr(*examples, year))

    scores = against_the_un(tried(countries, weights_in, range(2006, 2020)))
    print("\n".join(f"{name} | {value:.3f}" for name, value in scores.items()))
    targets = {
        "error on the UN's cases": scores["forecast: error"] <= 0.092,
        "coverage on the UN's cases": 75 <= scores["forecast: coverage"] <= 90,
        "interval score": scores["forecast: interval score"] <= 0.5,
    }

    print(
        f"\nerror | years ahead | cases | {' | '.join(METHODS)} | forecast over frozen | coverage"
    )
    hfd, eurostat = tried(countries, weights_in), tried(lacking, weights_in)
    for horizon, of_tfr, of_rates, of_births in (
        (1, 1, 1, 2.6),
        (5, 0.88, 0.8, 9),
        (10, 0.85, 0.8, 15),
    ):
        for era, rows in (
            ("to", hfd.years + horizon <= 2010),
            ("after", hfd.years + horizon > 2010),
        ):
            for name, of, limit in (("TFR", "tfr", of_tfr), ("rates by age, %", "rates", of_rates)):
                title = f"{name}, {era} 2010"
                targets[f"{title}, at {horizon}"] = show(title, hfd, horizon, rows, of) <= limit
        show("births, %", hfd, horizon, of="births")
        targets[f"births at {horizon}"] = hfd.errors(horizon, of="births")[0] <= of_births
        show("TFR, Eurostat's countries that HFD lacks", eurostat, horizon)
        show("the same, after 2010", eurostat, horizon, eurostat.years + horizon > 2010)
    show("TFR", hfd, 15)

    world = tried(un_histories(countries), weights_in)
    for name, result in (("HFD", hfd), ("the UN's held-out estimates", world)):
        for group, rows in (
            ("under 1.3 since 2010", (result.base_tfr < 1.3) & (result.years >= 2010)),
            ("over 3", result.base_tfr > 3),
        ):
            title = f"TFR from {group}, {name}"
            targets[title] = show(title, result, 5, rows) <= 1.05
    show("TFR from 1.3 to 3, the same", world, 5, (world.base_tfr >= 1.3) & (world.base_tfr <= 3))

    for births in (100, 500, 5000):
        small = tried(thinned(countries, births), weights_in)
        for horizon in (1, 5):
            show(f"TFR at {births} births a year", small, horizon)
        targets[f"coverage at {births} births"] = 72 <= small.coverage(1)[1] <= 90

    if missed := [name for name, is_met in targets.items() if not is_met]:
        sys.exit(f"Missed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
