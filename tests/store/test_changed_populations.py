"""Of a changed file, only the populations whose rows changed are checked, and the result is the same."""

import shutil
from datetime import date

import pytest

import tempo_sql
from tempo_sql.readers import hfd
from tempo_sql.readers.plain import reading
from tests.helpers import by_hand, rows, triangular
from tests.readers.tables.reading import workbook

STATE = [
    "select * exclude (file_id) from lexis_fact order by all",
    "select population, year, round(tfr, 9) from period_indicators order by all",
    "from population_parts order by all",
    "select population, year, message from store.file_remarks order by all",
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


@pytest.mark.parametrize(
    ("write", "tables"), [(write, 1), (write_sheets, 2), (write_all_countries, 1)]
)
def test_each_change_gives_what_a_fresh_build_does(warehouse, checked, write, tables):
    warehouse.mkdir()
    file, fresh = warehouse / "areas.csv", warehouse.with_name("fresh")
    write(file, {"A": 1, "B": 1, "C": 1, "D": 1})
    tempo_sql.load(file, source="s", parent="N", rename={"A": "First"})
    for levels, expected in [
        ({"A": 1, "B": 1.01, "C": 1, "D": 1}, ["B"]),
        ({"A": 1, "B": 1.01, "C": 1}, [""]),
    ]:
        write(file, levels)
        checked.clear()
        assert tempo_sql.refresh(accept="s").outcome == "done"
        assert checked == expected * tables

    shutil.copytree(warehouse, fresh, ignore=shutil.ignore_patterns("*.duckdb"))
    tempo_sql.refresh(warehouse=fresh)
    assert [rows(query, warehouse) for query in STATE] == [rows(query, fresh) for query in STATE]
    assert rows("select count(*) from population_parts where parent = 'N'") == [(3,)]


def test_two_spellings_that_are_renamed_to_one_change_together(warehouse, tmp_path):
    file = tmp_path / "births.csv"

    def refreshed(late, **options):
        years = {"Old": (2000, 100), "New": (2001, late), "Other": (2001, 100)}
        lines = (
            f"{name},{year},{age},{n}" for name, (year, n) in years.items() for age in range(15, 50)
        )
        file.write_text("\n".join(["Births", "Region,Year,Age,Number", *lines]))
        tempo_sql.load(file, source="s", accept=True, **options)
        return rows("select distinct population, year, value from lexis_fact order by all")

    refreshed(101)
    for late in (102, 103, 104):
        expected = [("New", 2000, 100), ("New", 2001, late), ("Other", 2001, 100)]
        assert refreshed(late, rename={"Old": "New"}) == expected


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


def test_all_forecasts_are_made_again_when_a_source_loses_its_parent(warehouse):
    warehouse.mkdir()
    file, config = warehouse / "areas.csv", warehouse / "tempo.toml"
    write(file, {"A": 1, "B": 1.2}, range(2000, 2010))
    tempo_sql.load(file, source="s", parent="N")
    followers = """select population, bool_or(contains(coalesce(flags, ''), 'follows_parent'))
        from period_forecasts group by all order by all"""
    assert rows(followers) == [("A", True), ("B", True), ("N", False)]

    config.write_text('[[sources.s]]\npath = "areas.csv"\n')
    assert tempo_sql.refresh(accept="s").outcome == "done"
    assert rows(followers) == [("A", False), ("B", False)]
    assert rows("from area_estimates") == []
