"""Small HFD-style files with known contents, and short ways to ask a warehouse."""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import tomlkit
from click.testing import CliRunner

import tempo_sql
from tempo_sql.cli import cli
from tempo_sql.store.warehouse import Warehouse

CHECKOUT = Path(__file__).resolve().parents[1]
PROGRAM = [sys.executable, "-m", "tempo_sql"]
IS_THOROUGH = bool(os.environ.get("THOROUGH"))  # as CI sets it

_KINDS = {
    "rates": ("Period fertility rates by calendar year and age (Lexis squares)", "ASFR"),
    "births": ("Live births by calendar year and age (Lexis squares)", "Total"),
    "exposure": ("Female population exposure by calendar year and age (Lexis squares)", "Exposure"),
}


def sampled(cases):
    """All the generated cases of a property in a thorough run, and otherwise every third."""
    return list(cases)[:: 1 if IS_THOROUGH else 3]


def triangular(year, age):
    """A schedule centred on completed age 30, so TFR 2 and mean age 30.5 in every year."""
    return max(0, 10 - abs(age - 30)) / 50


def revised(year, age):
    """TFR 1.9: a revision of `triangular` that the audits let through."""
    return 0.95 * triangular(year, age)


def write_hfd(
    path,
    value=triangular,
    *,
    kind="rates",
    years=range(2000, 2008),
    name="Sweden",
    date="01/06/2020",
):
    title, column = _KINDS[kind]
    ends = {} if kind == "exposure" else {12: "12-", 55: "55+"}
    lines = [f"{name}, {title}", f"Last modified: {date}", f"Year  Age  {column}"]
    lines += [
        f"{year}  {ends.get(age, age)}  {value(year, age)}"
        for year in years
        for age in range(12, 56)
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n")
    return path


def write_rates(path, tfr):
    return write_hfd(path, lambda year, age: triangular(year, age) * tfr / 2)


def write_models(warehouse, models):
    for name, sql in models.items():
        file = warehouse / "models" / f"{name}.sql"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(sql)


def by_hand(warehouse):
    """A plain connection that can write, which DuckDB refuses while this process has the file open."""
    kept_open.cache_clear()
    return duckdb.connect(warehouse / "tempo.duckdb")


def edited(original, copy, sql):
    """A copy of a warehouse, changed by hand into what another version might have built."""
    shutil.copytree(original, copy)
    with duckdb.connect(copy / "tempo.duckdb") as connection:
        connection.execute(sql)
    return copy


def contents(folder):
    notes = (".lock", ".last_refresh.json")
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name not in notes}


def write_sources(folder, sources):
    """Writes tempo.toml. Each source is the list of its entries, or of their paths."""
    sources = {
        name: [entry if isinstance(entry, dict) else {"path": str(entry)} for entry in entries]
        for name, entries in sources.items()
    }
    folder.mkdir(exist_ok=True)
    (folder / "tempo.toml").write_text(tomlkit.dumps({"sources": sources}), encoding="utf-8")


def loaded_together(folder, sources):
    """Many loads at the price of one."""
    write_sources(folder, sources)
    result = tempo_sql.refresh(warehouse=folder)
    assert result.outcome == "done", result.failures
    return folder


@functools.lru_cache(maxsize=3)
def kept_open(warehouse, _version):
    return tempo_sql.connect(warehouse)


def rows(sql, warehouse=None):
    """The warehouse stays open until it changes, as opening costs more than most queries."""
    warehouse = warehouse or Warehouse.at(None).folder
    file = (warehouse / "tempo.duckdb").stat()
    return kept_open(warehouse, (file.st_ino, file.st_mtime_ns)).execute(sql).fetchall()


def one(sql, warehouse=None):
    ((value,),) = rows(sql, warehouse)
    return value


def run(*arguments, input=None):
    """The command line, within this process."""
    return CliRunner().invoke(
        cli, [str(argument) for argument in arguments], input, catch_exceptions=False
    )


def run_process(*arguments, **options):
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, **options)
