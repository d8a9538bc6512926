"""A refusal asks all that is open, names its lines, and shows a way to go on."""

import pytest

from tempo_sql.errors import InputError, OpenChoicesError, loggable
from tests.helpers import run
from tests.readers.tables.reading import read, values, workbook
from tests.readers.tables.test_compiled_query import by_query
from tests.readers.tables.test_doubts import AGES, BIRTHS, RATES, at_30, long, wide

UNKNOWN_WORD = "Births\nAge,2020,2021\n20,5,6\n21,7,8\nHaijulikani,1,1\n"
WOMEN = "Age,2020,2021\n20,500,600\n21,700,800\n"


def refusal_of(table, **options):
    with pytest.raises(OpenChoicesError) as refusal:
        read(table, **options)
    return refusal.value


def test_every_open_question_is_asked_at_once():
    groups = [(f"{a},{b}", 1) for a in ("Red", "Blue") for b in ("Big", "Small")]
    asked = str(refusal_of(long("Colour,Size", *groups), population=None))
    for flag in ("--population", "--year", "'Colour=sum'", "'Size=sum'"):
        assert flag in asked


def test_one_conflicting_row_is_named_and_no_filter_advised():
    table = long("Year,Office", *((f"{year},{'AB'[year % 2]}1", 1) for year in range(2000, 2020)))
    asked = str(refusal_of(table + "\n2000,B1,30-34,7"))
    assert "only in lines 5, 142" in asked
    assert "--filter" not in asked


def test_rows_that_repeat_a_key_are_all_named():
    table = "Births\nYear,Age,Number\n2020,20,1\n2020,21,2\n2020,20,3\n2020,21,4\n"
    assert "line 5: repeats the population, year and age of line 3" in str(refusal_of(table))
    assert "So do lines 4 and 6" in str(refusal_of(table))


def query_offered_for(table, **options):
    return refusal_of(table, **options).preview.rpartition("\n\n")[2]


def test_the_query_to_start_from_reads_the_table_once_its_open_label_is_settled():
    query = query_offered_for(UNKNOWN_WORD)
    with pytest.raises(InputError, match="the column age"):
        by_query(UNKNOWN_WORD, query)
    found = values(by_query(UNKNOWN_WORD, query.replace("'?'", "'unknown'")), "year", "age")
    of_known_age = {(2020, 20): 5, (2021, 20): 6, (2020, 21): 7, (2021, 21): 8}
    assert found == of_known_age | {(2020, None): 1, (2021, None): 1}


@pytest.mark.parametrize(
    ("title", "measure"),
    [
        ("Women on 31 December", "women_dec31"),
        ("Mulheres em 1º de julho", "women_midyear"),
        ("Mujeres al 1º de enero", "women_jan1"),
    ],
)
def test_the_query_to_start_from_counts_women_on_the_day_of_the_title(title, measure):
    table = f"{title}\n{WOMEN}"
    reading = by_query(table, query_offered_for(table, population=None))
    assert values(reading, "measure", "year", "age")[measure, 2021, 21] == 800


def test_the_query_to_start_from_assumes_no_day():
    table = f"Women\n{WOMEN}"
    with pytest.raises(InputError, match="women_jan1"):
        by_query(table, query_offered_for(table))


def test_sheets_under_titles_of_their_own_are_read_as_places_once_that_is_said():
    def sheet(place, day, women):
        return [
            [place],
            [f"Female population on {day}"],
            ["Age", 2020, 2021],
            [20, women, 9],
            [21, 8, 7],
        ]

    book = workbook(
        SE=sheet("South East", "1 January", 50),
        NO=sheet("North", "1 January", 60),
        W=sheet("West", "31 December", 70),
    )
    assert "--column sheet=region" in str(refusal_of(book, population=None))
    reading = read(book, population=None, column={"sheet": "region"})
    found = values(reading, "population", "measure", "year", "age")
    assert {key[:2]: n for key, n in found.items() if key[2:] == (2020, 20)} == {
        ("SE", "women_jan1"): 50,
        ("NO", "women_jan1"): 60,
        ("W", "women_dec31"): 70,
    }
    assert not any(name.iso_code for name in reading.names.values())
    assert reading.description.startswith("sheets 'SE', 'NO': women on 1 January")
    assert "--sheet" in str(refusal_of(book, population="XX", column={"sheet": "region"}))


@pytest.mark.parametrize(("below", "above"), [("Ispod", "Iznad"), ("Испод", "Изнад")])
def test_open_groups_are_understood_in_both_scripts_of_serbian(below, above):
    table = f"Births\nAge,2020\n{below} 20,5\n20-29,70\n30-39,60\n{above} 39,4\n"
    assert values(read(table), "age_kind", "value").keys() >= {("open_below", 5), ("open_above", 4)}
    assert values(read(table), "age")[40] == 4


def test_the_first_rows_are_printed_by_hand_and_are_no_part_of_the_message(tmp_path, warehouse):
    (file := tmp_path / "births.csv").write_text(UNKNOWN_WORD)
    load = ("load", file, "--source", "s", "--population", "XX")
    assert "3     20" in run(*load).stderr
    assert "3     20" not in run(*load, "--json").output


@pytest.mark.parametrize("header", ["year,age,name", "year,age,name,births"])
def test_nothing_that_may_be_stored_quotes_a_file_of_records(header):
    weight = ",{}" if header.endswith("births") else ""
    rows = (f"2020,{20 + n % 5},Ann {chr(65 + n)}x{weight.format(n)}" for n in range(25))
    refusal = refusal_of("\n".join([header, *rows]))
    assert "Ann" not in loggable(refusal) + refusal.preview


def test_a_note_that_gives_the_last_rate_other_ages_is_asked_about():
    ages = [*AGES[:-1], "45-54 1)"]
    note = "1) Births to women aged 45-54, per 1,000 women aged 45-49."
    table = wide("Rates per 1,000 women", RATES, note=note, ages=ages)
    refusal = refusal_of(table)
    assert "names other ages" in str(refusal)
    mended = read(table, recipe=refusal.recipe.replace('"?"', '"45-49"'))
    assert values(mended, "age", "age_width")[45, 5] == pytest.approx(0.0005)
    # With the label of the women that it is per, the same note changes nothing.
    assert at_30(read(table.replace("45-54 1)", "45-49 1)"))) == [0.1375]


def test_numbers_under_a_run_of_ages_are_not_dropped_for_other_ages():
    rows = (
        f"{child} years,{age},{n}"
        for child in range(1, 4)
        for age, n in zip(AGES, BIRTHS, strict=True)
    )
    table = "\n".join(["Births 2020", "Age,Group,Number", *rows])
    assert "--column 'Group=age'" in str(refusal_of(table))


@pytest.mark.parametrize("population", [None, "XX"])
def test_the_total_under_one_region_is_passed_over(population):
    numbers = ",".join(map(str, BIRTHS))
    table = f"Births 2020\nRegion,{','.join(AGES)}\nFenland,{numbers}\nTotal,{numbers}\n"
    found = values(read(table, population=population), "population", "age")
    assert len(found) == 7
    assert found[population or "Fenland", 30] == 10_000


def test_a_kept_recipe_refuses_thousands_under_its_decimal_mark():
    table = wide("Births", ["210", "980", "2,300", "2,900", "1,500", "310", "12"])
    with pytest.raises(InputError, match=r"line 5: .*'2.300' .* looks like thousands"):
        read(table.replace(",", "."), recipe=read(table).recipe)
