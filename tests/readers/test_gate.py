"""The checks that every input passes, and what a count of births leaves unsaid."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.gate import BELIEVED, Trust
from tempo_sql.readers.plain.reading import read_plain
from tempo_sql.readers.spellings import with_names_applied
from tests.plain_tables import plain

GROUPS = ["15-19", "20-24", "25-29", "30-34", "35-39", "40-44", "45-49"]
RATES = np.array([12, 48, 96, 104, 52, 11, 1]) / 1000
WOMEN = np.array([1945165, 1903211, 1877402, 1990123, 2011456, 1987654, 1890321])


def grouped(ages=GROUPS, years=(2020,), **measures):
    return pd.concat(
        pd.DataFrame({"population": "A", "year": y, "age": ages, **measures}) for y in years
    )


def read(frame, trust=BELIEVED, **options):
    table, options = pa.Table.from_pandas(frame, preserve_index=False), ReadOptions(**options)
    return with_names_applied("f", read_plain("f", table, options, trust), options)


def facts(frame, **options):
    return pa.concat_tables(read(frame, **options).facts).to_pandas().astype({"population": str})


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (grouped(range(7), births=RATES * 1000), "only at the ages 0 to 6"),
        (grouped(range(14, 49, 5), age_width=5, rate=RATES), "groups 14-18 and 19-23"),
        (
            grouped([age.replace("29", "30") for age in GROUPS], rate=RATES),
            "25-30 and 30-34 partly",
        ),
        (grouped(women_midyear=WOMEN / 1000), "counted in thousands"),
        (grouped(years=(2020, 2021), rate=(RATES / RATES.sum()).round(4)), "add up to 1"),
        (grouped(rate=[0.35, 0.3, 0.22, 0.14, 0.06, 0.02, 0.001]), "married women"),
        (grouped(births=10, female_births=11), "more than the births"),
        (grouped(person_years=490_000), "radix"),
    ],
)
def test_what_cannot_be_is_refused_whoever_named_the_columns(frame, message):
    with pytest.raises(InputError, match=message):
        read(frame)


@pytest.mark.parametrize(
    "frame",
    [
        grouped(rate=0.05),
        grouped(range(20, 40), rate=0.05),
        grouped(exposure=WOMEN / 1000, births=RATES * 1234),
        grouped(women_midyear=WOMEN / 2),
        grouped(women_midyear=WOMEN / 170_001),
        grouped(range(16, 50, 5), age_width=5, rate=RATES),
        grouped([*GROUPS, "15-17", "18-19", "<20", "15-49"], births=[*RATES * 1000, 4, 8, 12, 324]),
        grouped([20, 25, 31], births=1),
    ],
)
def test_what_is_odd_and_can_be_passes(frame):
    assert len(facts(frame)) >= len(frame)


@pytest.mark.parametrize(
    ("measure", "numbers", "message"),
    [
        ("births", WOMEN, "do not fall off"),
        ("women_jan1", RATES * 100_000, "rise and fall"),
        ("rate", RATES / 1000, "too low"),
        ("rate", RATES * 9, "too high"),
    ],
)
def test_a_guess_is_checked_where_a_name_is_believed(measure, numbers, message):
    frame = grouped(**{measure: numbers})
    assert read(frame).facts
    assert read(frame, Trust([measure], accepts_shape=True)).facts
    with pytest.raises(InputError, match=message):
        read(frame, Trust([measure]))


def test_ages_that_miss_their_total_are_named():
    frame = grouped([*GROUPS, "total"], births=[*RATES * 1000, 400])
    assert "add up to 324, but the file's total is 400" in read(frame).remarks[0].message


def test_an_open_group_is_as_wide_as_its_own_populations_neighbour():
    single = grouped(["<15", *map(str, range(15, 45)), "45+"], rate=0.05).assign(population="B")
    cells = facts(pd.concat([grouped(["<15", *GROUPS[:-1], "45+"], rate=0.05), single]))
    opened = cells[cells.age_kind != "closed"].sort_values(["population", "age"])
    assert opened[["age", "age_width"]].to_numpy().tolist() == [[10, 5], [45, 5], [14, 1], [45, 1]]


@pytest.mark.parametrize("code", [0, 99, 999, -1, None, "unknown"])
def test_births_at_an_impossible_age_are_of_unknown_age(code):
    rows = plain([2020]).drop(columns="exposure").astype({"age": "string"})
    cells = facts(
        pd.concat([rows, rows[:1].assign(age=code and str(code), births=300).astype(rows.dtypes)])
    )
    assert cells.groupby("age_kind").value.sum().to_dict() == {"closed": 2000, "unknown": 300}


def test_a_sum_with_no_age_is_a_total():
    cells = facts(grouped([*GROUPS, None], births=[*RATES * 1000, 324]))
    assert cells.groupby("age_kind").value.sum().to_dict() == {"closed": 324, "total": 324}


def test_only_a_tiny_area_goes_a_year_without_births():
    large = plain([2018, 2020]).drop(columns="exposure")
    tiny = large.query("age == 30").assign(population="B", births=1)
    cells = facts(pd.concat([large, tiny]), absent="zero").query("year == 2019")
    assert (set(cells.population), len(cells), cells.value.max()) == ({"B"}, 35, 0)
    assert cells.is_absent.all()


def test_a_series_has_the_same_facts_alone_as_beside_others():
    random = np.random.default_rng(1)

    def register(population, size):
        born = {
            "year": random.integers(2018, 2021, size),
            "birth_order": random.geometric(0.6, size),
        }
        ages = random.normal(30, 6, size).clip(12, 54).astype(int)
        counts = pd.DataFrame({"population": population, "age": ages, **born}).value_counts()
        return counts.rename("births").reset_index()

    def own(frame):
        cells = facts(frame, absent="zero").query("population == 'tiny'")
        return cells.sort_values(["year", "age", "birth_order"], ignore_index=True)

    tiny = register("tiny", 20)
    alone = own(tiny)
    pd.testing.assert_frame_equal(alone, own(pd.concat([tiny, register("large", 20_000)])))
    assert (alone.value.sum(), set(alone.query("order_kind == 'open'").birth_order)) == (20, {5})


def test_spellings_of_one_name_are_one_population():
    names = ["Nord Öst"] * 4 + ["NORD ÖST", "Nord  O\u0308st", "Old name"]
    cells = facts(grouped(rate=RATES).assign(population=names), rename={"old NAME": "Nord Öst"})
    assert list(cells.population) == ["Nord Öst"] * 7
    assert set(facts(grouped(rate=RATES), rename={"A": "B"}).population) == {"B"}


def test_parents_come_from_a_column_an_option_or_a_table():
    def parts(frame, **options):
        return [tuple(row.values()) for row in read(frame, **options).parts.to_pylist()]

    moving = plain(range(2018, 2022)).assign(parent=lambda f: np.where(f.year == 2020, "Q", "P"))
    assert parts(moving) == [("A", "P", None, 2019), ("A", "P", 2021, None), ("A", "Q", 2020, 2020)]
    with_total = pd.concat([plain(), plain(population="All")])
    assert parts(with_total, parent="ALL") == [("A", "All", None, None)]
    table = pd.DataFrame({"population": ["A"], "parent": "P", "last_year": 2019})
    assert parts(table, parent="N") == [("A", "P", None, 2019), ("P", "N", None, None)]


def test_a_total_population_on_each_row_counts_once():
    cells = facts(grouped(births=10, women_jan1=100, total_population=5000))
    (row,) = cells[cells.measure == "total_population_jan1"].itertuples()
    assert (row.age_kind, row.value) == ("total", 5000)


def test_a_rename_does_not_put_two_places_on_one():
    both = read(pd.concat([plain(), plain(population="B")]))
    with pytest.raises(InputError, match="gives B two figures"):
        with_names_applied("f", both, ReadOptions(rename={"A": "B"}))
