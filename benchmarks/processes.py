"""Timing whole processes, so that starting Python and importing count too."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

CHECKOUT = Path(__file__).resolve().parents[1]
DATA = CHECKOUT.parent / "shared" / "data"
HFD = DATA / "hfd"
HFD_RATES = HFD / "all-2025" / "asfrRR.txt"


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # at the peak
    processor_seconds: float


def python(*arguments: object, **environment: str) -> Cost:
    command = [sys.executable, *map(str, arguments)]
    start = time.perf_counter()
    process = subprocess.Popen(
        command, cwd=CHECKOUT, env=os.environ | environment, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{' '.join(command)} failed")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Cost(seconds, megabytes, usage.ru_utime + usage.ru_stime)


def tempo_sql(*arguments: object) -> Cost:
    return python("-m", "tempo_sql", *arguments)


def side_by_side(jobs: Mapping[str, Callable[[], Cost]], rounds: int) -> dict[str, Cost]:
    """Each job's median time and highest peak. They take turns, after a round that fills the caches."""
    costs = [{name: job() for name, job in jobs.items()} for _ in range(rounds + 1)][1:]
    return {
        name: Cost(
            statistics.median(turn[name].seconds for turn in costs),
            max(turn[name].megabytes for turn in costs),
            statistics.median(turn[name].processor_seconds for turn in costs),
        )
        for name in jobs
    }
