"""Of a changed file, only the populations whose rows changed are checked, and the result is the same."""

import shutil
from datetime import date

import pytest

import tempo_sql
from tempo_sql.readers import hfd
from tempo_sql.readers.plain import reading
from tests.helpers import by_hand, loaded_together, rows, triangular
from tests.nights import Night, nightly
from tests.readers.tables.reading import workbook

STATE = [
    "select * exclude (file_id) from lexis_fact order by all",
    "select source, population, year, round(tfr, 9) from period_indicators order by all",
    "from population_parts order by all",
    "select source, population, year, message from store.file_remarks order by all",
]


def write(file, levels, years=(2000, 2001)):
    lines = [
        f"{name},{year},{age},{round(level * 9000 * triangular(year, age))},9000"
        for name, level in levels.items()
        for year in years
        for age in range(15, 50)
    ]
    file.write_text("\n".join(["population,year,age,births,exposure", *lines]))


@pytest.fixture
def checked(monkeypatch):
    """The populations that each call of the gate saw."""
    calls, check = [], reading.check_facts

    def spy(connection, file, facts, *others, **named):
        calls.append("".join(sorted(facts["population"].unique().to_pylist())))
        return check(connection, file, facts, *others, **named)

    monkeypatch.setattr(reading, "check_facts", spy)
    monkeypatch.setattr(hfd, "check_facts", spy)
    return calls


def write_sheets(file, levels):
    """An office's workbook, whose women never change."""

    def sheet(title, number):
        lines = ([name, age, number(name, age)] for name in levels for age in range(15, 50))
        return [[title], ["Region", "Age", 2000], *lines]

    births = sheet("Births", lambda name, age: round(levels[name] * 9000 * triangular(2000, age)))
    file.write_bytes(workbook(B=births, W=sheet("Women at mid-year", lambda name, age: 9000)))


def write_all_countries(file, levels):
    lines = [
        f"{name} 2000 {age} {level * triangular(2000, age):.5f}\n"
        for name, level in levels.items()
        for age in range(12, 56)
    ]
    title = "Period fertility rates by calendar year and age"
    file.write_text(f"{title}\nLast modified: 2020-01-0{len(levels)}\nCode Year Age ASFR\n")
    file.write_text(file.read_text() + "".join(lines))


def test_each_change_gives_what_a_fresh_build_does(warehouse, checked):
    writers = {"plain": write, "sheets": write_sheets, "countries": write_all_countries}

    def deliver(levels):
        for name, writer in writers.items():
            writer(warehouse / f"{name}.csv", levels)

    warehouse.mkdir()
    deliver({"A": 1, "B": 1, "C": 1, "D": 1})
    options = {"parent": "N", "rename": {"A": "First"}}
    loaded_together(warehouse, {name: [{"path": f"{name}.csv", **options}] for name in writers})
    for levels, expected in [
        ({"A": 1, "B": 1.01, "C": 1, "D": 1}, "B"),
        ({"A": 1, "B": 1.01, "C": 1}, ""),
    ]:
        deliver(levels)
        checked.clear()
        assert tempo_sql.refresh(accept=list(writers)).outcome == "done"
        assert checked == [expected] * 4  # the workbook has two tables

    fresh = warehouse.with_name("fresh")
    shutil.copytree(warehouse, fresh, ignore=shutil.ignore_patterns("*.duckdb"))
    tempo_sql.refresh(warehouse=fresh)
    assert [rows(query, warehouse) for query in STATE] == [rows(query, fresh) for query in STATE]
    parts = "select count(*) from population_parts where parent = 'N' group by source"
    assert rows(parts) == [(3,)] * len(writers)


@nightly
def test_two_spellings_that_are_renamed_to_one_change_together(source):
    file = source.folder / "births.csv"

    def deliver(late):
        years = {"Old": (2000, 100), "New": (2001, late), "Other": (2001, 100)}
        lines = (
            f"{name},{year},{age},{n}" for name, (year, n) in years.items() for age in range(15, 50)
        )
        file.write_text("\n".join(["Births", "Region,Year,Age,Number", *lines]))

    deliver(101)
    source.add(file)
    yield Night()
    source.entries[0]["rename"] = {"Old": "New"}
    for late in (102, 103, 104):
        deliver(late)
        yield Night(accept=True)
        found = source.rows("select distinct population, year, value from lexis_fact order by all")
        assert found == [("New", 2000, 100), ("New", 2001, late), ("Other", 2001, 100)]


def test_all_are_checked_while_there_is_a_remark_and_in_a_new_year(warehouse, tmp_path, checked):
    file = tmp_path / "areas.csv"
    write(file, {"A": 1, "B": 1})
    tempo_sql.load(file, source="s")
    file.write_text(file.read_text().rpartition("\nB,2001,43")[0])
    tempo_sql.refresh(accept="s")
    assert checked == ["AB", "B", "AB"]
    assert rows("select count(*) from store.file_remarks where message like '%no row%'") == [(2,)]

    write(file, {"A": 1, "B": 1})
    tempo_sql.refresh(accept="s")
    assert rows("from store.file_remarks") == []
    with by_hand(warehouse) as connection:
        connection.execute("update store.inputs set first_seen_on = ?", [date(2001, 7, 1)])
    write(file, {"A": 1, "B": 1.01})
    tempo_sql.refresh()
    assert checked[3:] == ["AB", "AB"]


@nightly
def test_all_forecasts_are_made_again_when_a_source_loses_its_parent(source):
    write(file := source.folder / "areas.csv", {"A": 1, "B": 1.2}, range(2000, 2010))
    source.add(file, parent="N")
    yield Night()
    followers = """select population, bool_or(contains(coalesce(flags, ''), 'follows_parent'))
        from period_forecasts group by all order by all"""
    assert source.rows(followers) == [("A", True), ("B", True), ("N", False)]

    del source.entries[0]["parent"]
    yield Night(accept=True)
    assert source.rows(followers) == [("A", False), ("B", False)]
    assert source.rows("from area_estimates") == []
