"""Parts follow their parent, and add up to it at every level."""

import numpy as np
import pyarrow as pa
import pytest

import tempo_sql
from tests.helpers import rows
from tests.sql.test_births_ahead import path, series, women_of

PARENTS = {
    "North": "Land",
    "South": "Land",
    "city": "North",
    "farms": "North",
    "coast": "South",
    "hills": "South",
    "sample": "Abroad",
}
SCENARIOS = """
[scenarios.all]
tfr = {2024 = 1.2}

[scenarios.north]
tfr = {2024 = 2.2}
population = "North"
"""


def growing(year):
    return women_of(year) * 1.03 ** (year - 2019)


def falling(level):
    return lambda t: level * 0.99**t


CELLS = [
    *series("city", falling(1.2), lambda t: 31, women=growing),
    *series("farms", falling(2.0), lambda t: 29),
    *series("coast", falling(1.6)),
    *series(
        "hills",
        falling(1.6),
        women=lambda y: np.full(35, 30.0),
        draw=np.random.default_rng(1).poisson,
    ),
    *series("Abroad", falling(1.5)),
    *series(
        "sample", falling(1.8), years=range(2016, 2020), women=lambda year: women_of(year) / 10
    ),
]


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts_ahead")
    (folder / "tempo.toml").write_text(SCENARIOS)
    cells = pa.Table.from_pylist(CELLS)
    parts = pa.table({"population": list(PARENTS), "parent": list(PARENTS.values())})
    tempo_sql.load([parts, cells], source="test", warehouse=folder)
    return folder


def test_the_parts_births_and_women_add_up_at_every_level_age_and_scenario(loaded):
    compared = rows(
        """select parent, count(distinct scenario), max(abs(b / births - 1) + abs(w / women - 1))
        from (
            select parent, scenario, year, age, sum(births) as b, sum(women) as w
            from rate_forecasts inner join population_parts using (source, population)
            group by all having count(*) = 2
        )
        inner join (select * rename (population as parent) from rate_forecasts)
            using (parent, scenario, year, age)
        group by all order by all""",
        loaded,
    )
    zero = pytest.approx(0, abs=1e-9)
    assert compared == [("Land", 4, zero), ("North", 5, zero), ("South", 4, zero)]


def test_a_part_keeps_its_level_and_timing(loaded):
    tfr, mac = (
        {name: path(column, name, loaded)[2024] for name in PARENTS} for column in ("tfr", "mac")
    )
    assert tfr["farms"] / tfr["city"] == pytest.approx(2 / 1.2, rel=0.05)
    assert mac["city"] - mac["farms"] == pytest.approx(2, abs=0.15)
    assert path("flags", "city", loaded)[2024] == "follows_parent"
    assert path("flags", "Land", loaded)[2024] is None


def test_a_short_part_of_a_parent_that_it_does_not_fill_follows_without_being_inflated(loaded):
    part, parent = (path("births", name, loaded) for name in ("sample", "Abroad"))
    assert part[2030] / parent[2030] == pytest.approx(1.8 / 1.5 / 10, rel=0.01)


def test_a_small_parts_interval_allows_for_its_chance(loaded):
    width = {
        name: path("ln(tfr_upper / tfr)", name, loaded)[2020] for name in ("hills", "coast", "Land")
    }
    assert width["hills"] > 1.28 / np.sqrt(1.6 * 30) > 3 * width["coast"] >= 3 * width["Land"]


def test_a_path_is_the_parents_unless_it_names_a_part(loaded):
    assert path("tfr", "Land", loaded, "all")[2024] == pytest.approx(1.2)
    assert path("tfr", "farms", loaded, "all")[2024] > 1.4
    assert path("tfr", "North", loaded, "north")[2024] == pytest.approx(2.2)
    named = "select distinct population from period_forecasts where scenario = 'north' order by 1"
    assert rows(named, loaded) == [("North",), ("city",), ("farms",)]
