"""Tables whose labels invite a wrong reading. Each gives the right numbers, or says what it did."""

import pytest

import tempo_sql
from tests.nights import Night, nightly
from tests.readers.tables.reading import read, rows, values, workbook

AGES = ("20-24", "25-29")


def by(name, title="Live births", **numbers):
    """A long table of 2020, in which each label has one number at every age."""
    rows = (f"2020,{label},{age},{n}\n" for label, n in numbers.items() for age in AGES)
    return f"{title}\nYear,{name},Age,Value\n{''.join(rows)}"


def at_20(content, *key):
    found = values(read(content), "age", *(key or ("year",)))
    return {rest[0]: value for (age, *rest), value in found.items() if age == 20}


@pytest.mark.parametrize(
    "numbers",
    [
        {"Persons of local origin": 80, "Immigrants": 20},
        {"Both parents nationals": 80, "Foreign parents": 20},
        {"Both native": 70, "One foreign": 10, "Both foreign-born": 20},
        {"Living together": 90, "Living apart": 10},
        {"Nationals": 80, "Foreigners total": 20},
    ],
)
def test_a_part_is_not_taken_for_the_total(numbers):
    with pytest.raises(tempo_sql.InputError, match="and no total"):
        read(by("Group", **numbers))


@pytest.mark.parametrize("total", ["Both groups", "Both here and there", "All origins", "Persons"])
def test_a_total_in_other_words_is_taken(total):
    assert at_20(by("Group", **{"Here": 80, "There": 20, total: 100})) == {2020: 100}


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (("None", "1", "2 or more"), {1: 7, 2: 5, 3: 2}),
        (("Nulliparous", "One", "Two or more"), {1: 7, 2: 5, 3: 2}),
        (("0 Total", "1 First", "2 Second and higher"), {None: 7, 1: 5, 2: 2}),
        (("9 Unknown", "0", "1+"), {None: 7, 1: 5, 2: 2}),
    ],
)
def test_orders_in_words_and_codes(labels, expected):
    table = by("Previous live births", **dict(zip(labels, (7, 5, 2), strict=True)))
    assert at_20(table, "birth_order") == expected


@pytest.mark.parametrize(
    ("label", "remark"), [("Eldest", "no birth order"), ("0", "call it Total")]
)
def test_a_doubtful_order_has_a_remark(label, remark):
    assert remark in read(by("Birth order", **{label: 7, "1": 5, "2+": 2})).remarks[0].message


@pytest.mark.parametrize("label", ["None", "NA", "-1", "keine Angabe"])
def test_an_order_that_is_not_given_is_unknown(label):
    table = by("Birth order", **{"1": 7, "2+": 5, label: 1})
    assert at_20(table, "order_kind") == {"single": 7, "open": 5, "unknown": 1}


def test_an_order_with_no_name_that_may_be_the_total_is_left_out():
    assert "'NA'" in read(by("Birth order", **{"1": 7, "2+": 5, "NA": 12})).remarks[0].message


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("year,age,births,total", "{year},{age},{n},999"),
        ("Unnamed: 0,year,age,births", "{n}{year},{year},{age},{n}"),
        ("source,year,age,births", "First release,{year},{age},{n}"),
        ("Année,Âge de la mère,Naissances", "{year},{age},{n}"),
        ("year,age,births", "{year}-12,{age},{n}"),
        ("year,age,births", '{year},"({before},{age}]",{n}'),
    ],
)
def test_tidy_tables(header, row):
    expected = {(year, age): age + 100 for year in (2005, 2006) for age in range(20, 26)}
    rows = (row.format(year=y, age=a, before=a - 1, n=n) for (y, a), n in expected.items())
    found = values(read("\n".join([header, *rows, ""])), "year_span", "year", "age")
    assert found == {(1, *key): n for key, n in expected.items()}


def test_a_first_marriage_is_no_first_birth():
    table = by("Union", **{"First marriage": 7, "Second marriage": 2, "Total": 9})
    assert at_20(table, "birth_order") == {None: 9}


def test_a_corner_that_names_the_measure():
    rows = "".join(f"{age},0.01,0.02\n" for age in range(15, 50))
    assert at_20(f"Age-specific fertility rate,1975,1976\n{rows}") == {1975: 0.01, 1976: 0.02}


def test_rates_beside_a_total_of_births_are_not_births():
    rows = "".join(f"{age}-{age + 4} years,20.5,30.5\n" for age in range(15, 50, 5))
    table = f"Series,2020,2021\nTotal fertility rate,0.7,1.1\n{rows}Total live births,900,950\n"
    assert values(read(table, per="1000"), "measure", "year", "age")["rate", 2020, 20] == 0.0205


@pytest.mark.parametrize("label", ["99 Not stated", "NA", "-1"])
def test_a_code_for_an_unknown_age_is_no_age(label):
    table = f"Age,Year,Births\n20,2020,5\n21,2020,6\n{label},2020,1\n"
    assert values(read(table), "age") == {20: 5, 21: 6, None: 1}


@pytest.mark.parametrize(
    ("name", "men", "women"), [("Sexo", "V", "M"), ("Geslacht", "M", "V"), ("Nem", "F", "N")]
)
def test_letters_for_the_sexes(name, men, women):
    assert at_20(by(name, "Mid-year population", **{men: 11, women: 10})) == {2020: 10}


@pytest.mark.parametrize(
    "label",
    ["2022 (January-June)", "2022 (partial)", "2022-S1", "2022 1e kwartaal", "Change since 2012"],
)
def test_what_is_no_whole_year_is_left_out(label):
    table = f"Live births\nAge,2020,2021 (Jan-Dec),{label}\n20,5,6,3\n21,5,6,3\n"
    assert at_20(table) == {2020: 5, 2021: 6}
    assert label in read(table).remarks[0].message


@pytest.mark.parametrize(
    ("title", "header", "cells", "expected"),
    [
        (
            "Mid-year population, 2020",
            "Men,Women,Women per 100 men",
            "55,50,91",
            {"women_midyear": 50},
        ),
        ("2020", "Live births,of which girls", "9,4", {"births": 9}),
    ],
)
def test_a_further_column_is_passed_over(title, header, cells, expected):
    assert at_20(f"{title}\nAge,{header}\n20,{cells}\n21,{cells}\n", "measure") == expected


def test_rates_that_run_past_a_thousand():
    table = 'Births per 10000 women\nAge,2020,2021\n20,987,"1,024"\n21,640,"1,100"\n'
    assert at_20(table) == {2020: 0.0987, 2021: 0.1024}


@pytest.mark.parametrize(
    ("more", "total", "rate"), [("by age", 1.5, 0.1), ("by age", 7.5, 0.5), ("and ASFR", 1.5, 0.5)]
)
def test_groups_that_are_parts_of_the_tfr(more, total, rate):
    table = (
        f"Total fertility rate {more}\nAge,2020\nTotal,{total}\n20-24,0.5\n25-29,0.6\n30-34,0.4\n"
    )
    assert at_20(table) == {2020: rate}


@pytest.mark.parametrize(
    ("title", "heads", "expected"),
    [
        ("Mid-year population\nSex and age,2020", ("Males", "Females"), {2020: 2}),
        ("Live births\nRegion and age,2020", ("North", "Total"), {2020: 2}),
        ("Live births\nAge,2020", ("2nd child", "1st child"), {2020: 2}),
        ("Live births\nYear and age,Number", ("2020", "2021"), {2020: 1, 2021: 2}),
    ],
)
def test_blocks_under_headings_that_hold_their_totals(title, heads, expected):
    blocks = (f"{head},{2 * n}\n20-24,{n}\n25-29,{n}\n" for n, head in enumerate(heads, 1))
    facts = rows(read(f"{title}\n{''.join(blocks)}"))
    firsts = [row for row in facts if row["age"] == 20 and row["birth_order"] != 2]
    assert {row["year"]: row["value"] for row in firsts} == expected


def test_an_age_group_that_is_split_in_the_header():
    table = (
        "Birth rates per 1000 women\nYear,15-19,,,20-24\n,Total,15-17,18-19,\n"
        "2020,6,4,9,30\n2021,6,4,9,30\n"
    )
    found = values(read(table), "year", "age", "age_width")
    assert {key[1:]: value for key, value in found.items()} == {
        (15, 5): 0.006,
        (15, 3): 0.004,
        (18, 2): 0.009,
        (20, 5): 0.03,
    }


def test_a_sheet_and_a_title_for_each_sex():
    sheets = {
        sex: [[f"Mid-year population, {sex.lower()}"], ["Age", 2020], [20, n], [21, n]]
        for sex, n in (("Persons", 21), ("Males", 11), ("Females", 10))
    }
    assert at_20(workbook(**sheets)) == {2020: 10}


@nightly
@pytest.mark.parametrize(("rate", "findings"), [(50, 0), (500, 1)])
def test_a_group_of_eleven_years_counts_and_an_impossible_tfr_is_found(source, rate, findings):
    rows = "".join(f"{age},{rate}\n" for age in ("15-24", "25-29", "30-34", "35-39", "40-50"))
    (source.folder / "r.csv").write_text(f"Fertility rates per 1000 women\nAge,2020\n{rows}")
    source.add(source.folder / "r.csv", population="XX")
    yield Night(accept=["XX"])
    assert source.one("select tfr from period_indicators") == pytest.approx(36 * rate / 1000)
    of_the_tfr = """"check" = 'implausible_tfr' and indicator = 'tfr'"""
    assert source.one(f"select count(*) from findings where {of_the_tfr}") == findings
