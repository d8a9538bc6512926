"""Which of several files' facts count. Nothing is computed here."""

import contextlib
import random

import pyarrow as pa
import pytest

from tempo_sql.database.connection import open_database
from tempo_sql.database.migrations import migrate
from tempo_sql.errors import InputError
from tempo_sql.readers.facts import FACT_SCHEMA, Reading
from tempo_sql.store import deliveries, precedence
from tests.sql.loading import cells, flat, groups

ALL_AGES = range(15, 50)


def births(values, population="A", absent=(), **others):
    rows = [{**row, "is_absent": False} for row in cells(population, "births", values, **others)]
    zeros = cells(population, "births", flat(0, absent), is_absent=True, **others)
    return pa.Table.from_pylist([*rows, *zeros], FACT_SCHEMA)


class Store:
    def __init__(self, connection):
        self.connection, self.keys = connection, []

    def put(self, key, *tables):
        """As the newest input, or in the place that it has."""
        former = next(iter(deliveries.files_of(self.connection, "s", key)), 0)
        file = deliveries.File("s", key, key)
        deliveries.put_file(self.connection, file, Reading(key, tables), former)
        self.keys += [key] * (key not in self.keys)
        return self.settle()

    def settle(self):
        deliveries.drop_inputs(self.connection, "s", but=self.keys)
        deliveries.set_load_orders(self.connection, "s", {k: n for n, k in enumerate(self.keys)})
        return " ".join(precedence.settle(self.connection, "s"))

    def rows(self, sql):
        return self.connection.sql(sql).fetchall()

    @property
    def by_age(self):
        rows = self.rows("select age, value from lexis_fact")
        assert len(dict(rows)) == len(rows)
        return dict(rows)


@pytest.fixture(scope="module")
def connection():
    with open_database() as connection:
        migrate(connection)
        yield connection


@pytest.fixture
def store(connection):
    deliveries.drop_source(connection, "s")
    return Store(connection)


def test_a_whole_year_replaces_the_older_one_in_whatever_groups_and_says_so(store):
    store.put("old", births(flat(1, ALL_AGES)))
    assert store.put("new", births(groups(7))) == "new replaces the older old for A."
    assert store.by_age == dict.fromkeys(range(15, 45, 5), 7)
    lost = """select file, reason, count(*) from store.set_aside_facts
        inner join source_files on source_files.file_id = superseded_by group by all"""
    assert store.rows(lost) == [("new", "replaced", 35)]


def test_what_was_replaced_comes_back_without_being_read_again(store):
    store.put("old", births(flat(1)))
    store.put("new", births(flat(2)))
    store.keys.remove("new")
    store.settle()
    assert store.by_age == flat(1)


def test_one_row_mends_its_own_cell_even_among_empty_ones(store):
    store.put("old", births(flat(1)))
    store.put("row", births({30: 5}))
    store.put("sparse", births(flat(None) | {31: 6}))
    assert store.by_age == flat(1) | {30: 5, 31: 6}


def test_one_row_within_an_older_group_is_refused(store):
    store.put("old", births(groups(7)))
    with pytest.raises(InputError, match="at age 31 in another age group than old"):
        store.put("row", births({31: 5}))


def test_one_order_does_not_replace_the_others(store):
    orders = [births(flat(1), birth_order=n, order_kind="single") for n in (1, 2, 3)]
    store.put("old", pa.concat_tables(orders))
    store.put("new", births(flat(2), birth_order=2, order_kind="single"))
    sums = "select birth_order, sum(value) from lexis_fact group by all order by all"
    assert store.rows(sums) == [(1, 30), (2, 60), (3, 30)]


@pytest.mark.parametrize("first_missing", [25, 45])
def test_a_supplied_zero_never_replaces_a_figure(store, first_missing):
    store.put("old", births(flat(1, range(15, 48))))
    ages = range(15, first_missing)
    notes = store.put("new", births(flat(2, ages), absent=range(first_missing, 50)))
    assert store.by_age == flat(0, ALL_AGES) | flat(1, range(15, 48)) | flat(2, ages)
    assert "Warning: where new has no rows for A, the figures of old stand" in notes


def test_names_that_differ_in_case_spaces_or_unicode_form_are_one(store):
    store.put("old", births(flat(1), "Malmö stad"))
    store.put("new", births(flat(2), "MALMO\u0308  STAD", year=2001))
    assert store.rows("select distinct population from lexis_fact") == [("Malmö stad",)]


def test_a_series_is_by_order_whatever_the_others_in_its_file_are(store):
    first_births = births(flat(1), "B", birth_order=1, order_kind="single")
    store.put("both", pa.concat_tables([births(flat(1)), first_births]))
    kinds = "select distinct population, is_by_order from lexis_fact order by all"
    assert store.rows(kinds) == [("A", False), ("B", True)]


def test_only_the_populations_whose_rows_changed_are_stored_again(store):
    store.put("file", births(flat(1)), births(flat(1), "B"))
    places = "select population, min(rowid) from store.lexis_fact group by all order by all"
    (a, b) = store.rows(places)
    store.put("file", births(flat(1)), births(flat(2), "B"))
    assert [row in (a, b) for row in store.rows(places)] == [True, False]


@pytest.mark.parametrize("seed", range(3))
def test_the_facts_that_count_do_not_depend_on_the_way_there(store, seed):
    draw, contents = random.Random(seed), {}

    def table():
        ages = draw.choice([ALL_AGES, range(15, 45), range(30, 50), [30]])
        absent = draw.choice([(), sorted(set(ALL_AGES) - set(ages))])
        where = {"population": draw.choice("AB"), "year": draw.choice([2000, 2001])}
        return births(flat(draw.randrange(1, 99), ages), absent=absent, **where)

    for _ in range(12):
        key = draw.choice("abcd")
        if draw.random() < 0.3:
            with contextlib.suppress(ValueError):
                store.keys.remove(key)
            draw.shuffle(store.keys)
            store.settle()
        else:
            contents[key] = table()
            store.put(key, contents[key])
    counted = """select population, year, age, value, line, file
        from lexis_fact inner join source_files using (file_id) order by all"""
    reached, keys = store.rows(counted), store.keys
    deliveries.drop_source(store.connection, "s")
    fresh = Store(store.connection)
    for key in keys:
        fresh.put(key, contents[key])
    assert reached == fresh.rows(counted) != []
