"""Small invented tables, each laid out and worded in the manner of one statistical office."""

from functools import cache

import pytest

from tests.readers.tables.reading import read, rows, values, workbook

NUMBERS = [(2020, 20, 1200), (2021, 20, 1300), (2020, 21, 1400), (2021, 21, 1500)]


def cells(measure, width=1, scale=1):
    """The four numbers that every table here holds: two years by two ages or age groups."""
    return pytest.approx(
        {(measure, year, 20 + (age - 20) * width, width): n * scale for year, age, n in NUMBERS}
    )


LAYOUTS = {
    "destatis table": (
        """GENESIS-Tabelle: 12612-0005
Lebendgeborene: Deutschland, Jahre, Alter der Mutter;;
Statistik der Geburten;;
Deutschland;;
Lebendgeborene (Anzahl);;
;2020;2021
20 Jahre;1200;1300
21 Jahre;1400;1500
__________
© Statistisches Bundesamt (Destatis), 2024
Stand: 01.01.2024 / 10:15:00
""",
        cells("births"),
    ),
    "destatis stocks under two header rows": (
        """Bevölkerung: Deutschland, Stichtag, Altersjahre, Geschlecht;;;;;;
;31.12.2020;;;31.12.2021;;
;männlich;weiblich;Insgesamt;männlich;weiblich;Insgesamt
20-Jährige;1;1200;1201;1;1300;1301
21-Jährige;1;1400;1401;1;1500;1501
""",
        cells("women_dec31"),
    ),
    "destatis flat file": (
        "statistics_code;statistics_label;time_code;time_label;time;1_variable_code;"
        "1_variable_label;1_variable_attribute_code;1_variable_attribute_label;value;value_unit;"
        "value_variable_code;value_variable_label;value_q\n"
        + "".join(
            f"12612;Statistik der Geburten;JAHR;Jahr;{year};ALT013;Altersjahre;ALT0{age};"
            f"{age}-Jährige;{n // 100},0;Anzahl;BEV1;Lebendgeborene je 1000 Frauen;e\n"
            for year, age, n in NUMBERS
        ),
        cells("rate", scale=1e-5),
    ),
    "insee rates per 10 000": (
        """Taux de fécondité par âge de la mère pour 10 000 femmes;;
Année;20 ans;21 ans
2020;1 200;1 400
2021 (p);1 300;1 500
Source : Insee, statistiques de l'état civil;;
""",
        cells("rate", scale=1e-4),
    ),
    "ine long": (
        """Nacimientos por edad de la madre
Total Nacional;Edad de la madre;Sexo;Periodo;Total
Total Nacional;De 20 a 24 años;Ambos sexos;2020;1.200
Total Nacional;De 20 a 24 años;Hombres;2020;600
Total Nacional;De 20 a 24 años;Ambos sexos;2021;1.300
Total Nacional;De 25 a 29 años;Ambos sexos;2020;1.400
Total Nacional;De 25 a 29 años;Ambos sexos;2021;1.500
""",
        cells("births", width=5),
    ),
    "ine headings in the column of ages": (
        """Población residente por fecha, sexo y edad;;
 ;1 de enero de 2021;1 de enero de 2020
Hombres;;
    20 años;9;9
    21 años;9;9
Mujeres;;
    20 años;1300;1200
    21 años;1500;1400
""",
        cells("women_jan1"),
    ),
    "cbs": (
        """"Geboorte; leeftijd moeder"
"Leeftijd van de moeder";"Perioden";"Levend geboren kinderen (aantal)"
"20 tot 25 jaar";"2020";"1200"
"20 tot 25 jaar";"2021*";"1300"
"25 tot 30 jaar";"2020";"1400"
"25 tot 30 jaar";"2021*";"1500"
"Bron: CBS"
""",
        cells("births", width=5),
    ),
    "ssb contents in the header": (
        """"06990: Levendefødte, etter mors alder, statistikkvariabel og år"

"mors alder";"Levendefødte 2020";"Levendefødte 2021"
"20 år";1200;1300
"21 år";1400;1500
""",
        cells("births"),
    ),
    "statfin everything in the header": (
        """"Väestö 31.12. muuttujina Alue, Vuosi, Sukupuoli ja Ikä"

"Alue","2020 Miehet 20 - 24","2020 Naiset 20 - 24","2020 Naiset 25 - 29","2021 Naiset 20 - 24",\
"2021 Naiset 25 - 29"
"KOKO MAA",7,1200,1400,1300,1500
""",
        cells("women_dec31", width=5),
    ),
    "istat sdmx with codes and labels": (
        "DATAFLOW,FREQ: Frequenza,REF_AREA: Territorio,DATA_TYPE: Indicatore,MOTHER_AGE: Età,"
        "TIME_PERIOD: Tempo,OBS_VALUE,UNIT_MULT\n"
        + "".join(
            f"IT1:25_74(1.0),A: annuale,IT: Italia,LB: nati vivi,Y{age}: {age} anni,{year},{n},0\n"
            for year, age, n in NUMBERS
        ),
        cells("births"),
    ),
    "portuguese years in headings": (
        """Nados-vivos por grupo etário da mãe
Grupo etário;N.º
2020
20 - 24 anos;1200
25 - 29 anos;1400
2021
20 - 24 anos;1300
25 - 29 anos;1500
""",
        cells("births", width=5),
    ),
    "polish": (
        """Kod;Nazwa;"urodzenia żywe;20-24;2020;[osoba]";"urodzenia żywe;20-24;2021;[osoba]";\
"urodzenia żywe;25-29;2020;[osoba]";"urodzenia żywe;25-29;2021;[osoba]";
0000000;POLSKA;1200;1300;1400;1500;
""",
        cells("births", width=5),
    ),
    "czech with bare ages": (
        "Živě narození podle věku matky\nVěk\t2020\t2021\n20\t1 200\t1 300\n21\t1 400\t1 500\n",
        cells("births"),
    ),
    "un csv in thousands": (
        "LocID,Location,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale\n"
        "4,Utopia,Medium,2020,2020.5,20-24,20,5,9.5,1.2\n"
        "4,Utopia,Medium,2020,2020.5,25-29,25,5,9.5,1.4\n"
        "4,Utopia,Medium,2021,2021.5,20-24,20,5,9.5,1.3\n"
        "4,Utopia,Medium,2021,2021.5,25-29,25,5,9.5,1.5\n",
        cells("women_midyear", width=5),
    ),
    "tables stacked by sex": (
        """Population on 1 January
SEX,Males
AGE/TIME,2020,2021
20 years,1,2
21 years,3,4

SEX,Females
AGE/TIME,2020,2021
20 years,1200,1300
21 years,1400,1500
""",
        cells("women_jan1"),
    ),
    "years continued in a second table": (
        "Live births\nAge,2020\n20,1200\n21,1400\n\nAge,2021\n20,1300\n21,1500\n",
        cells("births"),
    ),
    "a title split at its commas": (
        "Live births, by age, whole country\nAge,2020,2021\n20,1200,1300\n21,1400,1500\n",
        cells("births"),
    ),
    "a spanning header over bare ages": (
        "Live births\nYear,Age of mother,\n,20,21\n2020,1200,1400\n2021,1300,1500\n",
        cells("births"),
    ),
    "a sheet for each year": (
        workbook(
            About=[["Made for a test"]],
            **{
                year: [[f"Live births, {year}"], ["Age", "Number"], [20, low], [21, high]]
                for year, low, high in [("2020", 1200, 1400), ("2021", 1300, 1500)]
            },
        ),
        cells("births"),
    ),
    "hungarian rates in words": (
        "1.1.1. Live births per one thousand females;;;\n"
        'Year;20-24 year-old;25-29 year-old;"15-49\ntogether"\n2020;12,0;14,0;\n2021;13,0;15,0;\n',
        cells("rate", width=5, scale=1e-5),
    ),
    "a header of one column and several lines": (
        ";;Number;\n;;Population, 31.12.;\n;;Female;\n"
        + "".join(f"{year};{age} years;{n};\n" for year, age, n in NUMBERS),
        cells("women_dec31"),
    ),
    "columns that name the next column": (
        "id;zmienna;nazwa_wymiar;id_pozycja;nazwa_pozycja;id_daty;wartosc;nazwa_flaga\n"
        + "".join(
            f"1;Live births;Age of mother;70{age}0;{age} years;{year};{n};Full population\n"
            for year, age, n in NUMBERS
        ),
        cells("births"),
    ),
    "sex in codes": (
        "year,sex,age,mid-year population\n"
        "2020,M,20,1\n2020,F,20,1200\n2021,F,20,1300\n2020,F,21,1400\n2021,F,21,1500\n",
        cells("women_midyear"),
    ),
}


@cache
def first_reading(layout):
    return read(LAYOUTS[layout][0])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_is_read_with_no_option_but_the_population(layout):
    assert values(first_reading(layout)) == LAYOUTS[layout][1]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_proposed_recipe_reads_the_same_with_or_without_its_flags(layout):
    content, first = LAYOUTS[layout][0], first_reading(layout)
    for population in ("XX", None):
        again = read(content, recipe=first.recipe, population=population)
        assert rows(again) == rows(first)
        assert (again.ledger, again.recipe) == (first.ledger, first.recipe)


def test_counts_that_look_like_years_are_not_a_header():
    table = "Women on 1 January\nAge,2020,2021\n20,2019,2020\n21,2021,2022\n"
    assert values(read(table), "value", "age").keys() == {
        (2019, 20),
        (2020, 20),
        (2021, 21),
        (2022, 21),
    }


def test_births_and_women_side_by_side_or_on_two_sheets():
    expected = {"births": 30, "women_jan1": 900}
    table = "Year,Age,Births,Women\n2020,20,30,900\n"
    assert values(read(table, stock_date="jan1"), "measure") == expected
    book = workbook(
        a=[["Live births"], ["Age", 2020], [20, 30]],
        b=[["Women, 1 January"], ["Age", 2020], [20, 900]],
    )
    assert values(read(book), "measure") == expected


@pytest.mark.parametrize(
    "header",
    [
        "Year,Age,Total,1st child,2nd child,3rd child and later,Unknown",
        "Year,Age,All births,First births,Second births,Third and higher,Not stated",
        "Year,Age,Birth order,,,,\n,,Total,1,2,3+,Unknown",
        "By birth order\nYear,Age,Total,1,2,3+,Unknown",
        "Jahr,Alter,Insgesamt,1. Kind,2. Kind,3. Kind und weitere,unbekannt",
    ],
)
def test_birth_orders_across_the_header(header):
    reading = read(f"Live births\n{header}\n2020,20,100,50,30,15,5\n2020,21,100,50,30,15,5\n")
    found = {(r["order_kind"], r["birth_order"], r["value"]) for r in rows(reading)}
    assert found == {
        ("all", None, 100),
        ("single", 1, 50),
        ("single", 2, 30),
        ("open", 3, 15),
        ("unknown", None, 5),
    }


def test_eurostat_workbook_flags_stand_beside_their_numbers():
    book = workbook(
        Data=[
            ["Data extracted on 01/01/2024 from [ESTAT]"],
            ["Dataset: ", "Fertility rates by age [demo_frate__custom_1]"],
            ["Age class", None, "20 years"],
            ["TIME", "2020", None, "2021", None],
            ["GEO (Labels)"],
            ["Sweden", 0.02, None, 0.03, "bp"],
            ["Greece", ":", None, 0.04, "e"],
        ]
    )
    found = rows(read(book, population=None))
    assert {(r["population"], r["year"], r["value"], r["flags"]) for r in found} == {
        ("SE", 2020, 0.02, None),
        ("SE", 2021, 0.03, "break,provisional"),
        ("EL", 2021, 0.04, "estimated"),
    }


def test_open_groups_of_births_reach_to_15_and_44():
    table = "Births\nAge,2020\n17 and under,1\n18,2\n39,3\n40 and over,4\n"
    assert values(read(table), "age", "age_width") == {
        (15, 3): 1,
        (18, 1): 2,
        (39, 1): 3,
        (40, 5): 4,
    }


@pytest.mark.parametrize(
    "table",
    [
        "Year,Age,Births\n2020.0,20.0,5.0\n2020.0,21.0,7.0\n",
        "Year,Age,Births\n2020,20,５\n2020,21,７\n",
        "Births\nSex,Age,2020\nBoys,20,2\n,21,3\nGirls,20,3\n,21,4\nTotal,,12\n",
        "My extract\nunit,age,ord_brth,geo\\time\t2020\nNR,Y20,TOTAL,XX\t5\nNR,Y21,TOTAL,XX\t7\n",
        "Births 2020\nAge,Total births,Live births,Stillbirths\n20,6,5,1\n21,8,7,1\n",
        "Births (millions)\nAge,20201)\n20,0.000005\n21,0.000007p\n",
    ],
    ids=["floats", "wide digits", "grand total", "added title", "stillbirths", "unit and marks"],
)
def test_tables_as_people_and_programs_write_them(table):
    assert values(read(table), "year", "age") == pytest.approx({(2020, 20): 5, (2020, 21): 7})


def test_women_in_the_first_column_are_not_codes():
    table = "Women on 1 January,Births,Age,Year\n900,30,20,2020\n"
    assert values(read(table), "measure") == {"births": 30, "women_jan1": 900}


def test_a_place_is_one_population_however_it_is_typed():
    table = "Region,Age,Births 2020\nVäst,20,1\nVÄST,21,2\nVa\u0308st,22,3\n"
    assert {row["population"] for row in rows(read(table, population=None))} == {"Väst"}


def test_a_footnote_flags_its_year():
    table = "Births\nAge,2020**,2021*\n20,1,2\n** revised\n* provisional figures\n"
    assert [row["flags"] for row in rows(read(table))] == [None, "provisional"]
