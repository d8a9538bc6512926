"""What a table says besides births, women and rates: flags, girls, all people, and what is part of what."""

import pytest

from tempo_sql.readers.tables.labels.countries import find_country
from tests.readers.tables.reading import read, rows, values
from tests.readers.tables.test_doubts import long


def extras(table, **options):
    return {
        (row["measure"], row["age"]): row["value"]
        for row in rows(read(table, **options), extras=True)
    }


@pytest.mark.parametrize(
    ("label", "flags"),
    [
        ("2021 Year", None),
        ("Année 2021", None),
        ("2021 Dec", None),
        ("2021 (p)", "provisional"),
        ("2021 prov", "provisional"),
        ("2021 (bep)", "break,estimated,provisional"),
        ("2021 (forecast)", "projected"),
    ],
)
def test_only_flags_are_read_as_flags(label, flags):
    assert list(values(read(f"Births\nAge,{label}\n20,5\n"), "flags")) == [flags]


def test_sdmx_statuses():
    lines = (f"X:B(1.0),Y20,{2020 + n},5,{status}" for n, status in enumerate("AIF"))
    table = "\n".join(["DATAFLOW,AGE,TIME_PERIOD,OBS_VALUE,OBS_STATUS", *lines])
    found = values(read(table, measure="births"), "year", "flags")
    assert set(found) == {(2020, None), (2021, "estimated"), (2022, "projected")}


def test_the_uns_years_are_projected_from_its_revision_on():
    lines = (f"752,Sweden,Medium,{year},20-24,40.5" for year in (2021, 2022))
    table = "\n".join(["LocID,Location,Variant,Time,AgeGrp,ASFR", *lines])
    found = values(
        read(table, name="WPP2022_Fertility_by_Age5.csv", population=None), "year", "flags"
    )
    assert set(found) == {(2021, None), (2022, "projected")}


@pytest.mark.parametrize("total", ["", "20,Total,7\n"])
def test_the_girls_are_kept_beside_all_births(total):
    table = f"Births\nAge,Sex,2020\n20,Boys,4\n20,Girls,3\n{total}"
    assert values(read(table), "age") == {20: 7}
    assert extras(table) == {("female_births", 20): 3}


def test_the_whole_population_is_kept_where_a_table_has_all_ages():
    table = "Population on 1 January\nAge,Year,Men,Women\n0-9,2020,5,4\n10-19,2020,6,7\n20+,2020,30,{}\n"
    by_age = {("total_population_jan1", age): n for age, n in {0: 9, 10: 13, 20: 70}.items()}
    assert extras(table.format(40)) == by_age
    assert extras(table.format("40\nTotal,2020,41,51")) == {("total_population_jan1", None): 92}
    assert extras(table.format("40\nTotal,2020,36,47").replace("0-9,2020,5,4\n", "")) == {}


def test_a_fault_among_the_men_does_not_refuse_the_women():
    table = "Population on 1 January\nAge,Year,Men,Women\n0-9,2020,-5,4\n10+,2020,6,7\n"
    assert extras(table) == {("total_population_jan1", 0): None, ("total_population_jan1", 10): 13}


@pytest.mark.parametrize(
    ("divisor", "parents"), [(1, {"North": "Total", "South": "Total"}), (3, {})]
)
def test_a_population_that_is_the_sum_of_the_others_is_their_parent(divisor, parents):
    table = long("Region,Year", ("Total,2022", divisor), ("North,2022", 2), ("South,2022", 2))
    parts = read(table, population=None).parts
    assert {
        row["population"]: row["parent"] for row in (parts.to_pylist() if parts else [])
    } == parents


def test_an_ordinal_that_counts_no_births_is_no_birth_order():
    table = "Ano;Nascidos vivos segundo o grupo etário da mãe;\n;20-24;25-29\n2020;5;6\n"
    assert values(read(table, measure="births"), "age", "order_kind") == {
        (20, "all"): 5,
        (25, "all"): 6,
    }


def test_a_region_named_like_its_country_keeps_its_code():
    places = ("LU:Luxembourg", "LU00:Luxembourg", "FRY1:Guadeloupe")
    lines = (f"ESTAT:DEMO_R_FAGEC(1.0),Y20,{place},2020,{n}" for n, place in enumerate(places, 1))
    table = "\n".join(["DATAFLOW,age,geo: Geopolitical entity,TIME_PERIOD,OBS_VALUE", *lines])
    assert values(read(table, population=None), "population") == {"LU": 1, "LU00": 2, "FRY1": 3}


def test_the_clause_region_names_the_population():
    table = long("Region,Year", ("Whole country,2022", 1), ("North,2022", 2))
    recipe = (
        read(table, population=None).recipe
        + '\n[table.labels.Region]\n"Whole country" = "region Total"\n'
    )
    assert set(read(table, recipe=recipe, population=None).names) == {"Total", "North"}


def test_countries_are_those_of_iso_3166_under_their_publishers_codes():
    assert find_country("Nigeria") == ("NG", "NGA", "Nigeria")
    assert find_country("GRC") == find_country("GR") == ("EL", "GRC", "Greece")
    assert find_country("Kosovo") == ("XK", None, "Kosovo")
