"""The other commands' table in docs/performance.md: python -m benchmarks.commands [PART OF A ROW]

Each is a whole process, on a small input and on one ten times as large, beside its baseline.
"""

import contextlib
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import Cost, python
from scripts import postgres

DISTRICTS = (10, 100)
YEARS = range(1990, 2025)
WOMEN_PER_DISTRICT = 1000
# Ten times the data may cost a tenth more than ten times as much, as timings vary.
MOST_GROWTH = 11
# A job is run again, up to five times, until it has taken this long. Its quickest run counts.
LEAST_SECONDS = 2.5

ONE_SERIES = "select year, tfr from period_indicators where population = 'D1'"
ALL_RATES = "from age_specific_rates"


class Job(NamedTuple):
    """Python's arguments for a command, and those of its function in baselines.py."""

    work: str
    ours: Sequence[object]
    baseline: Sequence[object]
    clock: Callable[[Cost], float] = attrgetter("processor_seconds")


def write_inputs(folder: Path, count: int) -> None:
    """Writes districts and a survey, loads the districts, and lists the tables that leave."""
    from pyarrow import csv

    from benchmarks.standardize import write_survey
    from tempo_sql import load
    from tempo_sql.commands.results import opened_results
    from tempo_sql.outputs.tables import public_tables
    from tempo_sql.simulation.districts import TRUTHS, District, simulate_districts

    districts = {
        f"D{n}": District(women=300 + 200 * (n % 10), level=0.8 + n % 9 / 20, timing=n % 7 / 100)
        for n in range(count)
    }
    table = simulate_districts(districts, YEARS, seed=1).drop_columns(TRUTHS)
    csv.write_csv(table, folder / "districts.csv")
    write_survey(folder, count * WOMEN_PER_DISTRICT)
    load(folder / "districts.csv", source="office", parent="Country", warehouse=folder)
    with opened_results(folder) as connection:
        (folder / "tables.txt").write_text(" ".join(t.name for t in public_tables(connection)))


def jobs(folder: Path, count: int, url: str | None) -> Iterator[Job]:
    """Each writes to the folder `out`, or to the schema `out`, which no earlier run has filled."""
    out, tables = folder / "out", (folder / "tables.txt").read_text().split()
    districts, women, spells = (folder / f"{name}.csv" for name in ("districts", "women", "spells"))

    def command(*arguments: object, warehouse: Path = folder) -> list[object]:
        return ["-m", "tempo_sql", *arguments, "--warehouse", warehouse]

    def function(name: str, *arguments: object, **keywords: str) -> list[object]:
        return ["-c", f"import tempo_sql; tempo_sql.{name}(*{arguments!r}, **{keywords!r})"]

    yield Job("`compute`", function("compute", str(districts)), ["store", districts])
    factors = ("--spells", spells, "--factors", "parity,education,birthplace")
    yield Job(
        "`standardize`",
        command("standardize", women, *factors, warehouse=out),
        ["store", women, spells],
    )
    yield Job("`status`", command("status"), ["query", folder, "from populations"])
    yield Job("`query`, one series", command("query", ONE_SERIES), ["query", folder, ONE_SERIES])
    for kind in ("table", "csv", "json"):
        yield Job(
            f"`query`, all rates as {kind}",
            command("query", ALL_RATES, "--format", kind),
            ["query", folder, ALL_RATES, kind.replace("table", "csv")],
        )
    names = [f"D{n}" for n in range(count // 2)]
    yield Job(
        "`plot`, half the districts",
        function("plot", names, warehouse=str(folder)),
        ["plot", folder, *names],
    )
    yield Job("`report`", command("report", "-o", out / "report.html"), ["report", folder, out])
    for kind in ("parquet", "csv", "xlsx"):
        yield Job(
            f"`export` as {kind}",
            command("export", out, "--format", kind),
            ["export", folder, out, kind, *tables],
        )
    if url:
        yield Job(
            "`publish`, elapsed",
            command("publish", url, "--schema", "out"),
            ["publish", folder, url, "out", *tables],
            clock=attrgetter("seconds"),  # since most of the work is the server's
        )
    yield Job("`backtest`", function("backtest", warehouse=str(folder)), ["backtest", folder])


def quickest(arguments: Sequence[object], folder: Path, database: postgres.Database | None) -> Cost:
    costs: list[Cost] = []
    while len(costs) < 5 and sum(cost.processor_seconds for cost in costs) < LEAST_SECONDS:
        shutil.rmtree(folder / "out", ignore_errors=True)
        if database:
            database.run("drop schema if exists out cascade")
        costs.append(python(*arguments, PGPASSWORD=postgres.PASSWORD, OPENBLAS_NUM_THREADS="1"))
    return min(costs, key=lambda cost: cost.seconds)


def main(scratch: Path, database: postgres.Database | None, wanted: str = "") -> None:
    folders = {count: scratch / str(count) for count in DISTRICTS}
    for count, folder in folders.items():
        if not folder.exists():
            folder.mkdir()
            # A child starts with its parent's peak memory, so this process must stay small.
            python("-m", "benchmarks.commands", "write", folder, count)
    print(
        "| work | small: seconds | baselines | large: seconds | baselines | peak MB "
        "| growth of time | of memory |\n| --- |" + " ---: |" * 7
    )
    is_all_met = True
    sizes = [jobs(folder, count, database and database.url) for count, folder in folders.items()]
    for pair in zip(*sizes, strict=True):
        if wanted not in pair[0].work:
            continue
        cells, costs = [pair[0].work], []
        for job, folder in zip(pair, folders.values(), strict=True):
            ours = quickest(job.ours, folder, database)
            plain = quickest(["-m", "benchmarks.baselines", *job.baseline], folder, database)
            ratio = job.clock(ours) / job.clock(plain)
            cells += [f"{job.clock(ours):.2f}", f"{ratio:.1f}"]
            costs.append(ours)
        small, large = costs
        growths = (job.clock(large) / job.clock(small), large.megabytes / small.megabytes)
        cells += [f"{large.megabytes:.0f}", *(f"{growth:.1f}" for growth in growths)]
        print(f"| {' | '.join(cells)} |", flush=True)
        is_all_met &= max(growths) <= MOST_GROWTH
    sys.exit(0 if is_all_met else "A command's cost grows faster than its input.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["write"]:
        write_inputs(Path(sys.argv[2]), int(sys.argv[3]))
    else:
        if not (programs := postgres.server_programs()):
            print(f"`publish` is skipped: it {postgres.NEEDS}.\n")
        with (
            tempfile.TemporaryDirectory() as temporary,
            postgres.server(programs) if programs else contextlib.nullcontext() as running,
        ):
            main(Path(temporary), running, *sys.argv[1:])
