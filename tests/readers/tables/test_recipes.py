"""A recipe reads a file as it says, fits next year's, and names the cell of one that it does not."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tempo_sql.errors import InputError, OpenChoicesError
from tests.readers.tables.reading import read, rows, values, workbook

DOCS = Path(__file__).parents[3] / "docs" / "recipes.md"


def births(
    years=(2020,), regions=("North", "South"), ages=("Under 20", "20 to 24"), title="Births"
):
    header = "".join(f",{year} Boys,{year} Girls" for year in years)
    body = "".join(f"{r},{age}{',3,4' * len(years)}\n" for r in regions for age in ages)
    return f"{title}, {years[0]}-{years[-1]}\nRegion,Age{header}\n{body}Source: an office\n"


@pytest.fixture(scope="module")
def recipe():
    return read(births(), population=None).recipe


def test_next_years_file_fits(recipe):
    later = births((2020, 2021), ("North", "South", "West"))
    found = values(read(later, recipe=recipe, population=None), "population", "year", "age")
    assert len(found) == 12
    assert found["West", 2021, 20] == 7


def test_a_further_year_may_be_flagged():
    recipe = read("Births\nAge,2020\n20,5\n").recipe
    assert (
        values(read("Births\nAge,2020,2021 (p)\n20,5,6\n", recipe=recipe), "flags")["provisional"]
        == 6
    )


def test_a_year_in_the_title_or_a_sheets_name_is_read_anew():
    table = "Live births in {}\nAge,Number\n20,5\n"
    recipe = read(table.format(2020)).recipe
    assert values(read(table.format(2021), recipe=recipe), "year") == {2021: 5}

    def book(*years):
        return workbook(**{str(y): [["Births"], ["Age", "Number"], [20, y - 2000]] for y in years})

    recipe = read(book(2019, 2020)).recipe
    assert values(read(book(2019, 2020, 2021), recipe=recipe), "year")[2021] == 21


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        (births(ages=("Under 20", "Teenagers")), r"line 4: .*'Teenagers' in 'Age' .*cell B4"),
        (births().replace("2020 Girls", "2020 Twins"), r"'2020 Twins' in 'header' .*cell D2"),
        (births().replace("Region", "Origin"), "line 2: .*no column 'Region'"),
        (births(title="Deaths"), "its title should have the line 'Births"),
        ("A new line\n" + births(), "does not fit"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_by_its_cell(recipe, changed, message):
    with pytest.raises(InputError, match=message):
        read(changed, recipe=recipe, population=None)


RATES = (
    "Fertility rates per 100 women\nAge,Group,2020\n20,Total,5\n20,Town,4\n21,Total,-\n21,Town,2\n"
)


@pytest.fixture(scope="module")
def rates_recipe():
    return read(RATES).recipe


@pytest.mark.parametrize(
    ("flags", "key", "expected"),
    [
        ({"per": "2500"}, "age", {20: 0.002, 21: None}),
        ({"dash": "zero"}, "age", {20: 0.05, 21: 0}),
        ({"filter": {"group": "town"}}, "age", {20: 0.04, 21: 0.02}),
        ({"measure": "births"}, "age", {20: 5, 21: None}),
        ({"population": "YY", "filter": {"age": "20"}}, "population", {"YY": 0.05}),
        ({"age_definition": "reached", "filter": {"age": "20"}}, "shape", {"vertical": 0.05}),
        ({"column": {"Group": "region"}, "population": "Town"}, "age", {20: 0.04, 21: 0.02}),
    ],
)
def test_flags_win_over_a_recipe_and_are_written_into_it(rates_recipe, flags, key, expected):
    reading = read(RATES, recipe=rates_recipe, **flags)
    assert values(reading, key) == pytest.approx(expected)
    assert rows(read(RATES, recipe=reading.recipe, population=None)) == rows(reading)
    assert rows(read(RATES, **flags)) == rows(reading)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("per = 100", "pre = 100", "line 8: 'pre' is not a known field .did you mean 'per'"),
        ("per = 100", "per = -1", "per must be a number above 0, not -1"),
        ("per = 100", "per = 100 women", "is not valid TOML"),
        ("per = 100", 'per = "?"', "the choice for 'per' is still open"),
        ("per = 100", 'encoding = "cp1250"', r"Move it above the line \[\[table\]\]"),
        ("per = 100", 'range = "A1-B2"', "not 'A1-B2'"),
        ('"rate"', '"rates"', "one of births, women, exposure, rate"),
        ('Age = "age"', 'Age = "ages"', "line 11: roles.Age must be one of"),
        ('"keep"', '"age 30-20"', "'Total' cannot mean 'age 30-20'"),
        ('"keep"', '"age {n}"', r"uses \{n\}, which the label lacks"),
        ("labels.Group", "labels.Groups", "'Groups' has no role"),
    ],
)
def test_a_slip_in_a_recipe_is_named(rates_recipe, old, new, message):
    with pytest.raises(InputError, match=message):
        read(RATES, recipe=rates_recipe.replace(old, new))


def test_a_refused_file_has_a_draft_with_its_choices_marked():
    with pytest.raises(OpenChoicesError) as refusal:
        read("Women\nAge,2020\n20,5\n", population=None)
    draft = refusal.value.recipe
    assert re.findall(r'(\w+) = "\?"  # OPEN', draft) == ["population", "stock_date"]
    assert values(read("Women\nAge,2020\n20,5\n", recipe=draft, stock_date="jan1"), "age") == {
        20: 5
    }


def test_the_ledger_has_every_number_once():
    table = (
        "Births\nAge,Sex,2020,Change\n"
        "20,Boys,1,9\n20,Girls,2,9\n20,Total,3,9\nTotal,Total,3,9\nMean age,Total,20.5,9\n"
    )
    assert set(read(table).ledger) == {
        ("used", "births", 1),
        ("total", "of all ages", 1),
        ("used", "births of girls", 1),
        ("left_out", "parts of a total that is used", 1),
        ("left_out", "another indicator", 1),
        ("left_out", "no year", 5),
    }


def test_tables_side_by_side():
    part = '[[table]]\nrange = "{}"\nheader_rows = [1]\nmeasure = "births"\n'
    part += 'roles = {{ Age = "age", header = "year" }}\n'
    table = "Age,2020,,Age,2021\n20,5,,21,7\n21,6,,22,8\n"
    with pytest.raises(InputError, match="side by side"):
        read(table, measure="births")
    found = values(read(table, recipe=part.format("A:B") + part.format("D:E")), "year", "age")
    assert found == {(2020, 20): 5, (2020, 21): 6, (2021, 21): 7, (2021, 22): 8}


def test_a_stored_recipe_loads_no_vocabulary(recipe):
    program = (
        "import sys; from tests.readers.tables.reading import read\n"
        f"read({births()!r}, recipe={recipe!r}, population=None)\n"
        "print([name for name in sys.modules if 'tables.labels' in name or 'propose' in name])"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, cwd=DOCS.parents[1]
    )
    assert done.stdout == "[]\n", done.stderr


def test_the_manuals_example_of_mending_a_refused_file():
    blocks = re.findall(r"```(?:text|toml)\n(.*?)```", DOCS.read_text(encoding="utf-8"), re.S)
    table, message, draft, entry = blocks[:4]
    with pytest.raises(OpenChoicesError) as refusal:
        read(table, name="births.csv")
    assert (str(refusal.value), refusal.value.recipe) == (" ".join(message.split()), draft)
    mended = re.sub(r'.* = "\?".*\n', entry, draft)
    assert values(read(table, recipe=mended), "year", "age")[2023, None] == 12


def test_the_manuals_recipes_are_valid_toml():
    manual = DOCS.read_text(encoding="utf-8")
    assert all(map(tomllib.loads, re.findall(r"```toml\n(.*?)```", manual, re.S)))
