"""A parent as the sum of its parts, on small tables whose sums can be done by hand."""

import csv

import pytest

import tempo_sql
from tests.helpers import loaded_together, one, rows

AGES, YEARS = range(15, 45), range(2000, 2004)
# A TFR of 3 among a quarter of the women and of 1.5 among the rest, so 1.875 together.
A, B = {"births": 10, "exposure": 100}, {"births": 15, "exposure": 300}
TOGETHER = 1.875


def place(population, parent=None, years=YEARS, ages=AGES, **columns):
    named = {"population": population} | ({"parent": parent} if parent else {})
    return [{**named, "year": year, "age": age, **columns} for year in years for age in ages]


def members(*lines):
    names = ("population", "parent", "first_year", "last_year")
    return [dict(zip(names, (*line, "", ""), strict=False)) for line in lines]


def with_stocks(population, women, years, stock_years, measure="women_jan1"):
    return place(population, years=years, births=women / 20), place(
        population, years=stock_years, **{measure: women}
    )


def tables(*pairs):
    return [[row for table in column for row in table] for column in zip(*pairs, strict=True)]


def by_order(population, exposure, births):
    return [
        row
        for order, count in births.items()
        for row in place(population, "P", birth_order=order, births=count, exposure=exposure)
    ]


GROUPS = [f"{age}-{age + 4}" for age in range(15, 45, 5)]
LATER = range(2002, 2004)
SOURCES = {
    "levels": [
        place("A", "P", **A) + place("B", "P", **B) + place("C", "Q", births=2, exposure=100),
        members(("P", "Nation"), ("Q", "Nation"), ("A", "Coast"), ("C", "Coast")),
    ],
    "missing": [place("A", "P", **A) + place("B", "P", years=range(2000, 2003), **B)],
    "loaded": [
        place("A", "P", **A) + place("B", "P", **B),
        place("P", years=[2000], births=25, exposure=400)
        + place("P", years=[2001], births=26, exposure=400),
    ],
    "some_parts": [place("A", "P", **A), place("P", years=[2000], births=25, exposure=400)],
    "printed": [place("A", "P", **A) + place("B", "P", **B), place("P", rate=0.07)],
    "rates": [place("A", "P", **A), place("B", "P", rate=0.05)],
    "ages": [place("A", "P", ages=range(15, 50), **A) + place("B", "P", **B)],
    "groups": [place("A", "P", **A), place("B", "P", ages=GROUPS, births=75, exposure=1500)],
    "orders": [by_order("A", 100, {1: 5, 2: 3, "3+": 2}) + by_order("B", 300, {1: 9, "2+": 6})],
    "some_orders": [by_order("A", 100, {1: 5, "2+": 5}), place("B", "P", **B)],
    "unknown_age": [
        place("A", "P", **A) + place("B", "P", **B),
        place("A", births=10) + place("A", ages=["unknown"], births=75),
    ],
    "kinds_of_women": [
        place("A", "P", **A),
        *with_stocks("B", 300, YEARS, range(1999, 2004), "women_dec31"),
        members(("B", "P")),
    ],
    "newer_women": [
        place("A", "P", **A) + place("B", "P", births=15, exposure=280),
        place("B", women_midyear=300),
    ],
    "merged": [
        *tables(
            with_stocks("A", 100, range(2000, 2002), range(2000, 2002)),
            with_stocks("B", 300, range(2000, 2002), range(2000, 2002)),
            with_stocks("C", 400, LATER, range(2002, 2005)),
        ),
        members(("A", "C", "", 2001), ("B", "C", "", 2001)),
    ],
    "merged_dec31": [
        *tables(
            with_stocks("A", 100, range(2000, 2002), range(1999, 2002), "women_dec31"),
            with_stocks("B", 300, range(2000, 2002), range(1999, 2002), "women_dec31"),
            with_stocks("C", 400, LATER, LATER, "women_dec31"),
        ),
        members(("A", "C", "", 2001), ("B", "C", "", 2001)),
    ],
    "moved": [
        *tables(*(with_stocks(name, 100, YEARS, range(2000, 2005)) for name in "ABC")),
        members(("A", "P"), ("C", "Q"), ("B", "P", "", 2001), ("B", "Q", 2002)),
    ],
    "annexed": [
        *tables(
            with_stocks("A", 100, YEARS, range(1999, 2004), "women_dec31"),
            with_stocks("B", 100, LATER, LATER, "women_dec31"),
        ),
        members(("A", "P"), ("B", "P", 2002)),
    ],
    "summary": [
        place("A", "P", **A, female_births=4, total_population=20_000)
        + place("B", "P", **B, female_births=6, total_population=30_000)
    ],
    "months": [
        place("A", "P", **A) + place("B", "P", **B),
        [
            {"population": name, "year": 2003, "month": month, "births": births}
            for name, births, last in (("A", 25, 12), ("B", 37, 11))
            for month in range(1, last + 1)
        ],
    ],
}


def write(file, table):
    with file.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(table[0]))
        writer.writeheader()
        writer.writerows(table)
    return file


@pytest.fixture(scope="module")
def summed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sums")
    files = {
        source: [write(folder / f"{source}{number}.csv", table) for number, table in enumerate(own)]
        for source, own in SOURCES.items()
    }
    return loaded_together(folder / "warehouse", files)


def figures(summed, source, population="P", column="tfr", table="period_indicators"):
    where = f"source = '{source}' and population = '{population}'"
    return [
        row[0] for row in rows(f"select {column} from {table} where {where} order by year", summed)
    ]


def messages(summed, source, check):
    where = f"source = '{source}' and \"check\" = '{check}'"
    return rows(
        f"select population, year, message from findings where {where} order by all", summed
    )


@pytest.mark.parametrize(
    "source", ["levels", "ages", "groups", "orders", "some_orders", "kinds_of_women", "newer_women"]
)
def test_a_parent_has_its_parts_births_over_their_women_however_each_counts(summed, source):
    assert figures(summed, source) == pytest.approx([TOGETHER] * 4)
    assert figures(summed, source, column="births") == pytest.approx([750] * 4)
    assert figures(summed, source, column="tfr_se") == pytest.approx([750**0.5 / 400] * 4)


def test_parents_add_up_over_levels_and_a_part_may_be_in_several(summed):
    assert figures(summed, "levels", "Nation") == pytest.approx([30 * 27 / 500] * 4)
    assert figures(summed, "levels", "Coast") == pytest.approx([30 * 12 / 200] * 4)
    sums = "select list(population order by population) from populations where is_sum_of_parts"
    assert one(f"{sums} and source = 'levels'", summed) == ["Coast", "Nation", "P", "Q"]
    assert one("select count(*) from lexis_fact where population = 'Nation'", summed) == 0


def test_birth_orders_are_pooled_from_the_lowest_open_one(summed):
    orders = """select distinct birth_order, is_open_order, round(tfr, 9) from period_indicators_by_order
        where source = '{}' and population = 'P' order by all"""
    assert rows(orders.format("orders"), summed) == [(1, False, 1.05), (2, True, 0.825)]
    assert rows(orders.format("some_orders"), summed) == []


def test_births_of_unknown_age_count_though_only_one_part_has_them(summed):
    assert figures(summed, "unknown_age", column="births") == pytest.approx([825] * 4)


def test_a_year_that_a_part_lacks_is_null_with_the_reason(summed):
    assert figures(summed, "missing") == pytest.approx([TOGETHER] * 3 + [None])
    ((population, year, message),) = messages(summed, "missing", "missing_part")
    assert (population, year) == ("P", 2003)
    assert "B, one of its parts, has no births in 2003" in message
    assert figures(summed, "missing", "A", "year", "area_estimates") == [2000, 2001, 2002]


def test_rates_are_not_summed(summed):
    assert figures(summed, "rates") == [None] * 4
    assert "B, one of its parts, has only rates" in messages(summed, "rates", "missing_part")[0][2]


def test_a_loaded_parent_is_compared_and_never_replaced(summed):
    assert figures(summed, "loaded") == pytest.approx([TOGETHER, 1.95, TOGETHER, TOGETHER])
    ((_, year, message),) = messages(summed, "loaded", "parts_differ")
    assert year == 2001
    assert "3.8 % fewer births" in message
    assert figures(summed, "printed") == pytest.approx([2.1] * 4)


def test_some_of_a_loaded_parents_parts_do_not_stand_in_for_it(summed):
    assert figures(summed, "some_parts") == pytest.approx([TOGETHER])
    assert len(messages(summed, "some_parts", "parts_differ")) == 2


@pytest.mark.parametrize("source", ["merged", "merged_dec31"])
def test_merged_places_have_one_unbroken_series(summed, source):
    assert figures(summed, source, "C") == pytest.approx([1.5] * 4)


def test_a_part_that_moves_takes_both_its_stocks_along(summed):
    assert figures(summed, "moved") + figures(summed, "moved", "Q") == pytest.approx([1.5] * 8)
    assert figures(summed, "moved", column="births") == pytest.approx([300, 300, 150, 150])
    mix = "select population, from_mix from tfr_changes_by_part where source = 'moved' and parent = 'P'"
    assert dict(rows(f"{mix} and year = 2002", summed)) == pytest.approx({"A": 0.75, "B": -0.75})


def test_a_new_part_without_its_first_stock_leaves_that_year_null(summed):
    assert figures(summed, "annexed") == pytest.approx([1.5, 1.5, None, 1.5])


def test_girls_people_and_months_are_summed_where_all_parts_have_them(summed):
    assert figures(summed, "summary", column="cbr", table="period_summary") == pytest.approx(
        [15] * 4
    )
    assert figures(summed, "summary", column="sex_ratio", table="period_summary") == pytest.approx(
        [1.5] * 4
    )
    months = figures(summed, "months", column="births", table="monthly_indicators")
    assert [births for births in months if births] == [62] * 11


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([("A", "B"), ("B", "C"), ("C", "A")], "circle: (A in B in C|B in C in A|C in A in B)"),
        (
            [("A", "P"), ("P", "N"), ("A", "N")],
            "A is counted twice within N: as A in N, and as A in P in N",
        ),
        (
            [("A", "P", "", 2002), ("A", "Q", 2002), ("P", "N"), ("Q", "N")],
            "A is counted twice within N in 2002",
        ),
    ],
)
def test_a_circle_or_a_part_counted_twice_is_refused_by_name(tmp_path, lines, message):
    with pytest.raises(tempo_sql.TempoError, match=message):
        tempo_sql.load(write(tmp_path / "parts.csv", members(*lines)), source="s")
