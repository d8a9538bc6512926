"""A DuckDB warehouse of fertility indicators and their tempo corrections.

The names in `__all__` are public. Every module beneath this one is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from tempo_sql.errors import InputError, LockedError, TempoError
from tempo_sql.version import VERSION as __version__

# Editors and type checkers read these imports. A running program imports each name on first use,
# by _MODULES, so that a command pays only for what it needs.
if TYPE_CHECKING:
    from tempo_sql.commands.backtest import backtest
    from tempo_sql.commands.compute import compute
    from tempo_sql.commands.demo import demo
    from tempo_sql.commands.export import export
    from tempo_sql.commands.load import load
    from tempo_sql.commands.plot import plot
    from tempo_sql.commands.publish import publish
    from tempo_sql.commands.query import connect, query
    from tempo_sql.commands.refresh import refresh
    from tempo_sql.commands.remove import remove
    from tempo_sql.commands.report import report
    from tempo_sql.commands.spark import build_on_spark, compile
    from tempo_sql.commands.standardize import standardize
    from tempo_sql.commands.status import status
    from tempo_sql.outputs.spark.session import register_on_spark
    from tempo_sql.simulation.populations import simulate
    from tempo_sql.simulation.shift_model import gamma_baseline, normal_baseline, smooth_rise
    from tempo_sql.solvers.moving_target import moving_target_rates
    from tempo_sql.solvers.schoen import (
        crossover_ages,
        pivot_age,
        retime,
        retime_by,
        s_for_factor,
        s_for_mean,
    )
    from tempo_sql.udfs import register

_MODULES = {
    "commands.backtest": ["backtest"],
    "commands.compute": ["compute"],
    "commands.demo": ["demo"],
    "commands.export": ["export"],
    "commands.load": ["load"],
    "commands.plot": ["plot"],
    "commands.publish": ["publish"],
    "commands.query": ["connect", "query"],
    "commands.refresh": ["refresh"],
    "commands.remove": ["remove"],
    "commands.report": ["report"],
    "commands.spark": ["build_on_spark", "compile"],
    "commands.standardize": ["standardize"],
    "commands.status": ["status"],
    "outputs.spark.session": ["register_on_spark"],
    "simulation.populations": ["simulate"],
    "solvers.moving_target": ["moving_target_rates"],
    "solvers.schoen": [
        "crossover_ages",
        "pivot_age",
        "retime",
        "retime_by",
        "s_for_factor",
        "s_for_mean",
    ],
    "simulation.shift_model": ["gamma_baseline", "normal_baseline", "smooth_rise"],
    "udfs": ["register"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}

__all__ = [
    "InputError",
    "LockedError",
    "TempoError",
    "__version__",
    "backtest",
    "build_on_spark",
    "compile",
    "compute",
    "connect",
    "crossover_ages",
    "demo",
    "export",
    "gamma_baseline",
    "load",
    "moving_target_rates",
    "normal_baseline",
    "pivot_age",
    "plot",
    "publish",
    "query",
    "refresh",
    "register",
    "register_on_spark",
    "remove",
    "report",
    "retime",
    "retime_by",
    "s_for_factor",
    "s_for_mean",
    "simulate",
    "smooth_rise",
    "standardize",
    "status",
]


def _import(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


if not TYPE_CHECKING:  # or a misspelt name would pass for Any
    __getattr__ = _import


def __dir__() -> list[str]:
    return sorted(__all__)
