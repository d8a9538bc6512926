"""The query that a recipe compiles to is an ordinary one, which `--sql` can read the file by."""

import re

import pytest

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.documents import Document
from tempo_sql.readers.query import read_by_query
from tests.helpers import run
from tests.readers.tables.reading import read, values, workbook

BLOCKS = (
    "Births, Region: North\nAge,2020,,2021,\n,Boys,Girls,Boys,Girls\n20,1,2,3,4\n21,5,6,7,8 p\n"
)
FILLED = "Births\nRegion;Age;2020\nO'Neil;20;1,5\n;21;2,5\nSouth;20;3,5\n;21;..\n"
SHEETS = workbook(**{str(y): [["Births"], ["Age", "Number"], [20, y - 2000]] for y in (2019, 2020)})


def by_query(content, query):
    content = content.encode() if isinstance(content, str) else content
    options = dict(re.findall(r"--(decimal|absent|encoding) (\S+)", query))
    return read_by_query(Document("table", content), query, ReadOptions(**options))


@pytest.mark.parametrize(
    ("table", "population", "right"),
    [
        (
            BLOCKS,
            "XX",
            {("XX", 2020, 20): 3, ("XX", 2021, 20): 7, ("XX", 2020, 21): 11, ("XX", 2021, 21): 15},
        ),
        (
            FILLED,
            None,
            {
                ("O'Neil", 2020, 20): 1.5,
                ("O'Neil", 2020, 21): 2.5,
                ("South", 2020, 20): 3.5,
                ("South", 2020, 21): None,
            },
        ),
        (SHEETS, "XX", {("XX", 2019, 20): 19, ("XX", 2020, 20): 20}),
    ],
    ids=["header levels", "filled down", "sheets"],
)
def test_the_printed_query_gives_the_facts(table, population, right):
    query = read(table, population=population).query
    assert values(by_query(table, query), "population", "year", "age") == right


def test_the_printed_query_takes_a_new_year_and_stops_at_any_other_new_label():
    query = read("Births\nAge,2020\n20 years,5\n").query
    assert values(by_query("Births\nAge,2020,2021\n20 years,5,6\n", query), "year") == {
        2020: 5,
        2021: 6,
    }
    with pytest.raises(InputError, match="its query failed"):
        by_query("Births\nAge,2020\n20 years,5\nTeenagers,1\n", query)


def test_the_printed_query_stops_when_the_title_that_gave_its_year_changes():
    table = "Births by age of mother, {}\nAge,Number\n20,5\n"
    query = read(table.format(2020)).query
    assert values(by_query(table.format(2020), query), "year") == {2020: 5}
    with pytest.raises(InputError, match="its query failed"):
        by_query(table.format(2021), query)


def test_show_sql_prints_only_what_sql_takes(tmp_path, warehouse):
    file = tmp_path / "births.csv"
    file.write_text(BLOCKS)
    printed = run("load", file, "--source", "s", "--population", "XX", "--show-sql").stdout
    assert values(by_query(BLOCKS, printed), "year", "age")[2021, 21] == 15
    assert not warehouse.exists()
