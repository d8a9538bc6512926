"""Tables that few offices publish, and that would give a wrong figure without their rule."""

import json

import pytest

from tempo_sql.errors import InputError
from tests.readers.tables.reading import read, values, workbook

BIRTHS = {"15-19": 300, "20-24": 2000, "25-29": 5000, "30-34": 4000, "35-39": 900, "40-44": 90}


def by_kind(name, shares):
    rows = (f"{kind},{age},{n // k}" for kind, k in shares.items() for age, n in BIRTHS.items())
    return "\n".join(["Births", f"{name},Age,2020", *rows])


def dataset(year, title="Births by age of mother"):
    dimensions = {
        "age": {"category": {"index": [*BIRTHS]}},
        "year": {"category": {"index": [year]}},
    }
    shape = {"id": ["age", "year"], "size": [len(BIRTHS), 1], "dimension": dimensions}
    return {"class": "dataset", "label": title, "value": [*BIRTHS.values()], **shape}


@pytest.mark.parametrize(
    "table",
    [
        by_kind("Kind", {"Registered": 1, "of which foreign": 3}),
        by_kind("Age definition", {"Age reached during the year": 2, "Age in completed years": 1}),
    ],
)
def test_the_right_one_of_two_is_taken(table):
    assert list(values(read(table), "age").values()) == [*BIRTHS.values()]


def test_first_births_are_not_taken_for_all():
    table = json.dumps(dataset("2020", "First births by age of mother"))
    assert values(read(table), "birth_order", "age")[1, 25] == 5000


def test_the_datasets_of_a_collection_are_one_table():
    table = {"class": "collection", "link": {"item": [dataset("2019"), dataset("2020")]}}
    found = values(read(json.dumps(table)), "year", "age")
    assert (found[2019, 25], found[2020, 30]) == (5000, 4000)


def test_two_sheets_may_not_give_the_same_year():
    sheets = {it: [["Births"], [it, 2020], *BIRTHS.items()] for it in ("Age", "Age of mother")}
    with pytest.raises(InputError, match="several tables of the same measure for XX in 2020"):
        read(workbook(**sheets))
