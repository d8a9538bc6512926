"""The table of docs/performance.md: python -m benchmarks.speed"""

import importlib.util
import os
import platform
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import DATA, HFD_RATES, Cost, python, side_by_side, tempo_sql

SMALL_TABLE = DATA.parent / "faults" / "deliveries" / "full.csv"
DISTRICTS = 300
# Ten times the data may take a tenth longer than ten times as long, as timings vary.
GROWTH = 11


class Row(NamedTuple):
    work: str
    cost: Cost | None
    figure: float
    unit: str
    must: float | None = None
    aim: float | None = None

    @property
    def is_met(self) -> bool:
        return self.must is None or self.figure <= self.must

    def __str__(self) -> str:
        cells = [
            self.work,
            f"{self.cost.seconds:.2f}" if self.cost else "",
            f"{self.figure:.{0 if self.unit == 'MB' else 1}f} {self.unit}",
            f"{self.must or ''}{'' if self.is_met else ' (missed)'}",
            f"{self.aim or ''}",
        ]
        return f"| {' | '.join(cells)} |"


def districts(folder: Path) -> Iterator[Row]:
    file, tenth = folder / "districts.csv", folder / "tenth.csv"
    # In a process of its own, since a child's peak memory is at least its parent's.
    python("-m", "benchmarks.districts", file, DISTRICTS)
    python("-m", "benchmarks.districts", tenth, DISTRICTS // 10)
    parent = ("--parent", "Country")

    def floor() -> Cost:
        (folder / "floor.duckdb").unlink(missing_ok=True)
        return python("-m", "benchmarks.floor", file, folder / "floor.duckdb")

    def refresh() -> Cost:
        _add_a_birth(file)
        return tempo_sql("refresh", "--warehouse", folder / "w")

    costs = side_by_side(
        {
            "floor": floor,
            "load": lambda: _load(folder, file, "--source", "office"),
            "refresh": refresh,
            "parent": lambda: _load(folder, file, "--source", "office", *parent),
            "parent refresh": refresh,
            "tenth": lambda: _load(folder, tenth, "--source", "office", *parent),
        },
        rounds=3,
    )
    for work, name, *targets in [
        ("the districts' floor", "floor"),
        ("the districts, `load`", "load", 10, 5),
        ("one changed value, `refresh`", "refresh", 4, 2),
        ("`load` with a parent", "parent", 12, 6),
        ("`refresh` with a parent", "parent refresh", 6, 3),
    ]:
        yield Row(
            work, costs[name], costs[name].seconds / costs["floor"].seconds, "floors", *targets
        )
    peak = max(cost.megabytes for cost in costs.values())
    yield Row("their peak memory", None, peak, "MB", 1000, 600)
    yield from _growth("ten times the districts", costs["tenth"], costs["parent"])


def countries(folder: Path) -> Iterator[Row]:
    costs = side_by_side(
        {
            "floor": lambda: python("-m", "benchmarks.floor", HFD_RATES),
            "hfd": lambda: _load(folder, HFD_RATES),
            "small": lambda: _load(folder, SMALL_TABLE, "--population", "SE", "--source", "office"),
        },
        rounds=9,
    )
    for work, name, *targets in [
        ("HFD's floor", "floor"),
        ("all of HFD, `load`", "hfd", 3.5, 2),
        ("one small table, `load`", "small", 2.2, 1.3),
    ]:
        yield Row(
            work, costs[name], costs[name].seconds / costs["floor"].seconds, "floors", *targets
        )
    yield from _growth("ten times HFD", costs["hfd"], _load(folder, _tenfold(folder / "10.txt")))


def _load(folder: Path, *arguments: object) -> Cost:
    shutil.rmtree(folder / "w", ignore_errors=True)
    return tempo_sql("load", *arguments, "--warehouse", folder / "w")


def _growth(work: str, small: Cost, large: Cost) -> Iterator[Row]:
    yield Row(f"{work}: time", large, large.seconds / small.seconds, "times", GROWTH)
    yield Row(f"{work}: memory", None, large.megabytes / small.megabytes, "times", GROWTH)


def _add_a_birth(file: Path) -> None:
    *before, line, after = file.read_bytes().split(b"\n", 5000)
    *key, births, exposure = line.split(b",")
    line = b",".join([*key, b"%d" % (int(births) + 1), exposure])
    file.write_bytes(b"\n".join([*before, line, after]))


def _tenfold(file: Path) -> Path:
    """Write HFD's file with every population repeated under new codes, each a little different."""
    title, date, header, *rows = filter(None, HFD_RATES.read_text().splitlines())
    with file.open("w") as stream:
        stream.write(f"{title}\n{date}\n{header}\n")
        for copy in range(10):
            scale = 1 - copy / 1000
            stream.writelines(
                f"{code}{copy} {year} {age} {rate if rate == '.' else f'{float(rate) * scale:.5f}'}\n"
                for code, year, age, rate in map(str.split, rows)
            )
    return file


def _machine() -> str:
    described = Path("/proc/cpuinfo")
    named = described.exists() and re.search(r"model name\s*: (.*)", described.read_text())
    return (
        f"On {os.cpu_count()} cores of {named[1] if named else platform.machine()}, with Python "
        f"{platform.python_version()}, {'with' if importlib.util.find_spec('pandas') else 'without'} pandas:"
    )


def main() -> None:
    for needed in (HFD_RATES, SMALL_TABLE):
        if not needed.exists():
            sys.exit(f"This needs {needed}: see docs/performance.md.")
    print(_machine())
    print("\n| work | seconds | measured | must | aim |\n| --- | ---: | ---: | ---: | ---: |")
    is_all_met = True
    for part in (districts, countries):
        with tempfile.TemporaryDirectory() as folder:
            for row in part(Path(folder)):
                print(row, flush=True)
                is_all_met &= row.is_met
    sys.exit(0 if is_all_met else "A target is missed.")


if __name__ == "__main__":
    main()
