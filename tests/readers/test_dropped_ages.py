"""No reading drops the numbers under a run of ages, unless it says so."""

import pytest

from tempo_sql.errors import InputError
from tests.readers.tables.reading import read, values
from tests.readers.test_query import facts

BIRTHS = {"15-19": 30, "20-24": 200, "25-29": 500, "30-34": 400, "35-39": 90, "40-44 (sic)": 9}
DOWN = "Births\nAge,2020\n" + "".join(f"{age},{n}\n" for age, n in BIRTHS.items())
ACROSS = f"Births\nYear,{','.join(BIRTHS)}\n2020,{','.join(map(str, BIRTHS.values()))}\n"
BY_LINE = """select 2020 as year, age_label(a.text) as age, n.number as births
    from cells a join cells n on n.line = a.line and a.col = 1 and n.col = {} where age is not null"""
RECIPE = """[[table]]
header_rows = [2]
measure = "births"
{}
[table.roles]
Age = "age"
header = "year"
[table.labels.Age]
"40-44 (sic)" = "{}"
"""


def births_by(sql, table):
    return facts(table, sql, population="XX").value.sum()


def test_a_query_may_not_lose_a_label_that_it_does_not_understand():
    with pytest.raises(InputError, match=r"line 8: .* not read, first at age 40"):
        births_by(BY_LINE.format(2), DOWN)
    by_column = """select 2020 as year, age_label(a.text) as age, n.number as births
        from cells a join cells n on n.col = a.col and a.line = 2 and n.line = 3 where age is not null"""
    with pytest.raises(InputError, match=r"line 2: .* not read, first at age 40"):
        births_by(by_column, ACROSS)
    on_purpose = f"{BY_LINE.format(2)} union all select 2020, '40-44', null"
    assert births_by(on_purpose, DOWN) == 1220


def test_a_query_may_pick_one_of_two_blocks():
    teenagers = "".join(f"{age},{age - 14}\n" for age in range(15, 20))
    assert births_by(BY_LINE.format(2) + " and a.line > 8", DOWN + teenagers) == 15


@pytest.mark.parametrize("order", [lambda row: row, lambda row: row[::-1]])
def test_a_query_may_pick_a_tiny_area(order):
    rows = [("Town", age) for age in range(15, 50)] + [("Isle", 24), ("Isle", 31)]
    table = "".join(f"{age},3,{area}\n" for area, age in sorted(rows, key=order))
    sql = BY_LINE.format(2) + " and a.line in (select line from cells where text = 'Isle')"
    assert births_by(sql, table) == 6


def test_a_query_that_loses_an_age_of_every_area_is_refused():
    table = "".join(f"{age},3,{area}\n" for age in range(15, 50) for area in ("Town", "Isle"))
    with pytest.raises(InputError, match="first at age 15"):
        births_by(BY_LINE.format(2) + " and a.line > 2 and a.line % 2 = 0", table)


def test_a_recipe_leaves_an_age_out_only_on_purpose():
    with pytest.raises(InputError, match=r"line 8: .* not read, first at age 40"):
        read(DOWN, recipe=RECIPE.format("", "keep"))
    for field, meaning in (("", "drop"), ('range = "A2:B7"', "keep"), ('accept = "shape"', "keep")):
        assert sum(values(read(DOWN, recipe=RECIPE.format(field, meaning))).values()) == 1220


def test_a_recipe_is_not_read_by_other_ages():
    rows = (f"{child},{age},{n}" for child in (10, 11) for age, n in BIRTHS.items())
    table = "\n".join(["Births", "Age,Group,2020", *rows])
    recipe = RECIPE.format("", "drop").replace('header = "year"', 'header = "year"\nGroup = "sum"')
    with pytest.raises(InputError, match="--column 'Group=age'"):
        read(table, recipe=recipe)


def test_a_long_file_is_not_judged_by_a_run_that_its_top_cuts_short():
    table = "".join(f"{age},3,{area}x\n" for age in range(15, 50) for area in range(1000, 1190))
    sql = BY_LINE.format(2) + " and a.line % 190 = 1"
    assert births_by(sql, table) == 35 * 3
    with pytest.raises(InputError, match="first at age 44"):
        births_by(sql + " and a.text <> '44'", table)


def test_a_query_may_pick_a_tiny_area_of_a_long_file():
    rows = [
        ("Isle", 24),
        ("Isle", 31),
        *((f"T{n}x", age) for n in range(1000, 1150) for age in range(15, 50)),
    ]
    sql = BY_LINE.format(2) + " and a.line in (select line from cells where text = 'Isle')"
    for ordered in (rows, rows[2:] + rows[:2]):
        assert births_by(sql, "".join(f"{age},3,{area}\n" for area, age in ordered)) == 6
