"""Fit the forecasts' weights again: python -m benchmarks.fit_forecasts [HFD's asfrRR.txt]"""

import json
import sys
import tempfile
from pathlib import Path

from msgspec import to_builtins

import tempo_sql
from benchmarks.forecast_data import hfd_examples, un_examples, whole_countries
from benchmarks.processes import HFD_RATES
from tempo_sql.backtesting.cutoffs import Run, cutoffs
from tempo_sql.backtesting.fit import fit
from tempo_sql.backtesting.fit_tfr import fit_tfr
from tempo_sql.commands.backtest import read_runs
from tempo_sql.solvers import forecast_weights, tfr_forecast


def runs_in(rates: Path | str) -> list[Run]:
    with tempfile.TemporaryDirectory() as warehouse:
        tempo_sql.load(rates, warehouse=warehouse)
        return read_runs(warehouse)


def tfr_weights(hfd: Path | str) -> tfr_forecast.TfrWeights:
    """From a warehouse of HFD's rates, and the UN's estimates."""
    return fit_tfr(hfd_examples(whole_countries(hfd)), un_examples())


def write(file: Path, numbers: dict[str, object]) -> None:
    lines = [f'  "{name}": {json.dumps(value)}' for name, value in numbers.items()]
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    print(f"Wrote {file}")


def main(rates: Path | str = HFD_RATES) -> None:
    with tempfile.TemporaryDirectory() as hfd:
        tempo_sql.load(rates, warehouse=hfd)
        write(tfr_forecast.WEIGHTS_FILE, to_builtins(tfr_weights(hfd)))
        write(forecast_weights.WEIGHTS_FILE, to_builtins(fit(cutoffs(read_runs(hfd)))))


if __name__ == "__main__":
    main(*sys.argv[1:])
