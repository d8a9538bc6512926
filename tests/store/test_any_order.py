"""Any order of loads, changes and removals leaves what a fresh build of the same tempo.toml gives."""

import random
import shutil
import tomllib

import pytest
import tomlkit

import tempo_sql
from tests.helpers import rows, sampled, triangular

STEPS = 9
STATE = [
    "select * exclude (file_id) from lexis_fact order by all",
    """select source, population, year, indicator, round(value, 9), flags from indicators order by all""",
    "from populations order by all",
]


def write(file, draw):
    """Births, women or rates of some populations, years and ages."""
    measure = draw.choice(["births", "births", "exposure", "women_midyear", "rate"])
    level = draw.uniform(0.8, 1.2)
    scale = {"births": 5e4 * level, "rate": level}.get(measure)
    lines = [
        f"{population},{year},{age},1,{scale * triangular(year, age) if scale else 5e4 * level}"
        for population in draw.choice(["A", "B", "AB", "AB"])
        for year in draw.choice([[2000], [2000, 2001], [2001, 2002]])
        for age in draw.choice([range(15, 50), range(15, 50), range(15, 45)])
    ]
    file.write_text("\n".join([f"population,year,age,age_width,{measure}", *lines]))


@pytest.mark.parametrize("seed", sampled([1, 2]))
def test_it_equals_a_fresh_build(warehouse, seed):
    draw, config = random.Random(seed), warehouse / "tempo.toml"
    warehouse.mkdir()
    for step in range(STEPS):
        entries = tomllib.loads(config.read_text())["sources"]["s"] if step else []
        action = draw.choice(["load", "load", "change", "reorder", "drop"]) if step > 2 else "load"
        if action == "load":
            files = [warehouse / f"{name}.csv" for name in draw.sample("abcde", 1)]
            write(files[0], draw)
            result = tempo_sql.load(files, source="s", accept=True)
        else:
            if action == "change":
                write(warehouse / draw.choice(entries)["path"], draw)
            draw.shuffle(entries if action != "change" else [])
            kept = entries[1:] if action == "drop" and entries[1:] else entries
            config.write_text(tomlkit.dumps({"sources": {"s": kept}}))
            result = tempo_sql.refresh(accept="s")
        assert result.failures == {}

    fresh = warehouse.with_name("fresh")
    shutil.copytree(warehouse, fresh, ignore=shutil.ignore_patterns("*.duckdb"))
    assert tempo_sql.refresh(warehouse=fresh).outcome == "done"
    for query in STATE:
        assert rows(query, warehouse) == rows(query, fresh) != []
