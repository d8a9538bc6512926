"""Load a national table of the largest sample's size, and one ten times as large.

Both are written here, in the two shapes that Eurostat's downloads have. Each load is a process of
its own, so its time includes starting Python and its memory is the whole process's peak.
"""

import itertools
import math
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.processes import tempo_sql

AGES = range(15, 50)
MOST_TIME_RATIO = 10
MOST_MEGABYTES = 1000


def _rate(age: int, year: int, chance: random.Random) -> float:
    peak = 26 + 4 * (year - 1960) / 64
    return 0.13 * math.exp(-(((age - peak) / 8) ** 2)) * chance.uniform(0.98, 1.02)


def long_table(scale: int) -> Iterator[str]:
    """SDMX-CSV with labels: 2.9 MB at scale 1, as the largest sample in bytes."""
    chance = random.Random(1)
    yield (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,freq,Time frequency,unit,Unit of measure,age,"
        "Age class,agedef,Age definition,geo,Geopolitical entity (reporting),TIME_PERIOD,Time,"
        "OBS_VALUE,Observation value,OBS_FLAG,Flag,CONF_STATUS,Confidentiality status (flag)\n"
    )
    for age, area, year in itertools.product(AGES, range(55 * scale), range(2014, 2024)):
        yield (
            "dataflow,ESTAT:DEMO_FRATE(1.0),Fertility rates by age,A,Annual,NR,Number,"
            f"Y{age},{age} years,COMPLET,Age in completed years,R{area},Region {area},{year},,"
            f"{_rate(age, year, chance):.5f},,,,,\n"
        )


def wide_table(scale: int) -> Iterator[str]:
    """Bulk TSV: 96,000 numbers at scale 1, as the largest sample in facts."""
    chance, years = random.Random(1), range(1960, 2024)
    yield "freq,unit,age,agedef,geo\\TIME_PERIOD\t" + "\t".join(map(str, years)) + "\n"
    for age, area in itertools.product(AGES, range(43 * scale)):
        cells = "\t".join(f"{_rate(age, year, chance):.5f} " for year in years)
        yield f"A,NR,Y{age},COMPLET,R{area}\t{cells}\n"


def _compare(table: Callable[[int], Iterator[str]], folder: Path) -> bool:
    files = [folder / f"{table.__name__}_{scale}.txt" for scale in (1, 10)]
    for file, scale in zip(files, (1, 10), strict=True):
        with file.open("w") as stream:
            stream.writelines(table(scale))
    is_met = True
    for step, flags in (("read", ["--dry-run"]), ("load", [])):
        (small, *_), (large, peak, _) = (
            tempo_sql("load", file, "--warehouse", file.with_suffix(""), *flags) for file in files
        )
        is_met &= large / small <= MOST_TIME_RATIO and peak < MOST_MEGABYTES
        print(
            f"{table.__name__} {step}, {files[1].stat().st_size / 1e6:.0f} MB: "
            f"{small:.1f} s -> {large:.1f} s ({large / small:.1f} times), peak {peak:.0f} MB"
        )
    return is_met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        results = [_compare(table, Path(scratch)) for table in (long_table, wide_table)]
    sys.exit(0 if all(results) else "A target is missed.")
