"""The named numbers that a model writes as `$NAME`. The JSON files here are written by fitting scripts."""

import json
from functools import cache
from pathlib import Path
from statistics import NormalDist

from tempo_sql.solvers import ages

FOLDER = Path(__file__).parent

COVERAGE = 0.8  # of every forecast's interval
Z_80 = NormalDist().inv_cdf((1 + COVERAGE) / 2)


@cache
def named_numbers() -> dict[str, float]:
    numbers = {name: value for name, value in vars(ages).items() if name.isupper()} | {"Z_80": Z_80}
    for file in sorted(FOLDER.glob("*.json")):
        numbers |= json.loads(file.read_text(encoding="utf-8"))
    return numbers
