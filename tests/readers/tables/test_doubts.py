"""What a title, a note or a silent column says is followed, warned of or refused, and never lost."""

import pytest

from tempo_sql.errors import InputError
from tests.readers.tables.reading import read, rows

AGES = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
DECADES = ["10-19", "20-29", "30-39", "40-49"]
BIRTHS = [400, 3000, 8000, 10_000, 5000, 1100, 60]
RATES = [6.5, 48.5, 120.5, 137.5, 73.5, 15.5, 0.5]  # per 1,000 women: a TFR of 2.0125
WOMEN = [612, 634, 701, 743, 728, 698, 715]


def wide(title, numbers, header="2022", note="", ages=AGES):
    lines = (f"{age};{number}" for age, number in zip(ages, numbers, strict=True))
    return "\n".join([title, f"Age;{header}", *lines, note])


def long(header, *groups):
    """Each group is its labels, and what its births are divided by."""
    lines = (
        f"{labels},{age},{births // divisor}"
        for labels, divisor in groups
        for age, births in zip(AGES, BIRTHS, strict=True)
    )
    return "\n".join([f"{header},Age,Births", *lines])


def at_30(reading):
    return [row["value"] for row in rows(reading) if row["age"] == 30]


SUMS = [5 * rate for rate in RATES]
UNDER_AGES = "".join(
    f"{a};{2 * n + 9}\nMen;{n + 9}\nWomen;{n}\n" for a, n in zip(AGES, WOMEN, strict=True)
)
STATES = long("Region,Year", ("Total,2022", 1), ("Mexico,2022", 4), ("Jalisco,2022", 5))
TRIANGLES = "".join(f"{a} years: {2013 - a - n};{100 + n}\n" for a in range(27, 33) for n in (0, 1))
BLOCKS = "Population on 1 January 2021\n" + "".join(
    wide(f"By age - {sex}", [n + more for n in WOMEN], "Number", "Source: census of 2019\n")
    for sex, more in (("Men", 9), ("Women", 0))
)
READ = {
    "a scale in a note": (wide("Women on 1 January", WOMEN, note="Figures in thousands"), {}, 743_000),
    "a note on rounding": (wide("Women on 1 January", WOMEN, note="Rounded to a thousand"), {}, 743),
    "hundreds": (wide("Women on 1 January, in hundreds", WOMEN), {}, 74_300),
    "grouped women": (wide("Women, mid-2022", [f"{n}.000" for n in WOMEN]), {}, 743_000),
    "no unit": (wide("Fertility rates", RATES), {}, 0.1375),
    "sums of single ages": (wide("Rates per 1,000 women", SUMS, note="TFR;2012.5"), {}, 0.1375),
    "ten-year groups, whose plain sum is 100 times the TFR": (
        wide("Rates per 1,000 women", [3.5, 85, 105, 8], note="TFR;2.015", ages=DECADES), {}, 0.105
    ),
    "a total that is the plain sum of five-year rates": (
        wide("Total fertility rate by age", [.008, .06, .15, .17, .09, .02, .002], note="Total;0.5"), {}, 0.17
    ),
    "an index": (wide("Births", [f"{n};98.5" for n in BIRTHS], "2022;2010=100"), {}, 10_000),
    "an average": (wide("Births", [f"7;{n}" for n in BIRTHS], "Average 2015-2019;2022"), {}, 10_000),
    "half a year": (
        wide("Births", [f"{n};7" for n in BIRTHS], "2022;2023*", "* January to June"), {}, 10_000
    ),
    "names from R": (wide("Births", BIRTHS, ages=[f"X{a.replace('-', '.')}" for a in AGES]), {}, 10_000),
    "sexes under ages": (f"Population on 1 January\nAge;2022\n{UNDER_AGES}", {}, 743),
    "a blank first cell": (long("Region,Year", ("XX,2022", 1)).replace(",400", ","), {}, 10_000),
    "a state named like its country": (STATES, {"population": "MX"}, 10_000),
    "a code that is also a word": (
        long("Married,Year", ("Total,2022", 1), ("Yes,2022", 2), ("No,2022", 2)), {"population": "NO"}, 10_000
    ),
    "years of birth beside ages": (f"Births, 2013\nAge;Number\n{TRIANGLES}", {}, 201),
    "and their total": (f"Statistics: Births 2013\nAge;Number\n{TRIANGLES}30 years;201\n", {}, 201),
    "numbered columns": (
        wide("Births", [f"{n};{n // 2};{n // 2}" for n in BIRTHS], "Total;Boys;Girls\n(1);(2);(3);(4)"),
        {"year": "2022"}, 10_000,
    ),
    "padded words": (wide("出 生 数", BIRTHS).replace("Age", "年 齢"), {}, 10_000),
    "a source under each block": (BLOCKS, {}, 743),
    "that state": (STATES, {"population": "Mexico"}, 2500),
    "a code beside names": (
        long("Code,Municipality,Year", ("15,Vik,2022", 1), ("18,Vik,2022", 2)), {"population": "18"}, 5000
    ),
    "a column of populations": (
        long("population,Year", ("A,2022", 1), ("B,2022", 2)), {"population": "B"}, 5000
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", READ)
def test_the_file_settles_it(case):
    table, options, right = READ[case]
    reading = read(table, **options)
    assert at_30(reading) == [pytest.approx(right)]
    assert rows(read(table, recipe=reading.recipe, **options)) == rows(reading)


CENTRED = long("Year", ("", 1), ("", 2)).replace(",30-34,10000", "2021,30-34,10000")
REFUSED = {
    "middle of their blocks": CENTRED.replace(",30-34,5000", "2022,30-34,5000"),
    "different labels in 'Nchi'": long("Nchi,Year", ("Kenya,2001", 1), ("Mali,2002", 2), ("Togo,2003", 4)),
    "year of birth": wide("Rates per 1,000 women by year of birth of woman", RATES, "1965"),
    "which year it is of": wide("Women on 1 January (2011 Census based)", WOMEN, "Number"),
    "start, middle or end": wide("Women (boundaries of 1 January 2024)", WOMEN),
    "about men": wide("Male population on 1 January", WOMEN),
    "only at the ages 1 to 7": wide("Births", BIRTHS, ages=range(1, 8)),
    "no ages": wide("Births", BIRTHS).replace("Age", "Gestational age"),
    "may be the population, or a part": long("Maa,Year", ("Total,2022", 1), ("XX,2022", 2), ("YY,2022", 4)),
    "its rates are per": wide("Fertility rates", [2, 11, 29, 35, 18, 4, 1]),
    "as those of married women": wide("Rates per 1,000 women", [400, 330, 210, 130, 60, 12, 1]),
    "too high": wide("Rates per 1,000 women", SUMS),
    "0.002 for XX in 2023": wide("Rates per 1,000 women", [f"{r};{r / 1000}" for r in RATES], "2022;2023"),
    "how many women": wide("Fertility rates", [round(rate / 2.6, 1) for rate in RATES]),
    "also says 'Rates per 1,000 women'": wide("Births", map(int, RATES), note="Rates per 1,000 women"),
    "no 0 for first births": long("Year,Previous births", ("2022,1", 2), ("2022,2", 4), ("2022,3+", 5)),
    "Germany.* and no total": long("Citizenship,Year", ("Germany,2022", 1), ("Poland,2022", 4)),
}  # fmt: skip


@pytest.mark.parametrize("cause", REFUSED)
def test_it_is_refused(cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause], population="DE" if "Germany" in cause else "XX")


WARNED = {
    "though it says '2021/22'": wide("Births", BIRTHS, "2021/22"),
    "though it says 'Births, January to June'": wide("Births, January to June", BIRTHS),
    "though it says 'Female live births'": wide("Female live births", BIRTHS),
    "as of Sweden, though the file says 'Births, Norway'": wide("Births, Norway", BIRTHS),
    "its 'Marital status' is 'Married'": long("Marital status,Year", ("Married,2022", 1)),
    "2023: all its births are 0": wide("Births", [f"{n};0" for n in BIRTHS], "2022;2023"),
    "99 is read as a code": wide("Births", [*BIRTHS, 30], ages=[*AGES, 99]),
    "'Haijulikani' is read as an unknown age": wide(
        "Births", [*BIRTHS, 9, sum(BIRTHS) + 9], ages=[*AGES[:-1], "45+", "Haijulikani", "Total"]
    ),
    "names no unit": wide("Fertility rates", RATES),
    "counted in thousands": wide("Women on 1 January", [10 * n + 0.3 for n in WOMEN]),
}


@pytest.mark.parametrize("warning", WARNED)
def test_it_is_warned_of(warning):
    remarks = read(WARNED[warning], population="SE").remarks
    assert [remark for remark in remarks if warning in remark.message]


def test_an_order_0_that_is_the_sum_of_the_others_is_their_total():
    table = long("Year,Order", ("2022,0", 1), ("2022,1", 2), ("2022,2", 4), ("2022,3+", 4))
    found = {row["birth_order"]: row["value"] for row in rows(read(table)) if row["age"] == 30}
    assert found == {None: 10_000, 1: 5000, 2: 2500, 3: 2500}


def test_one_year_of_birth_at_each_age_is_the_age_reached():
    lines = "".join(f"{2022 - age},{age},{100 - abs(age - 30) * 5}\n" for age in range(15, 50))
    facts = rows(read(f"Live births, 2022\nYear of birth,Age,Births\n{lines}"))
    assert {row["shape"] for row in facts} == {"vertical"}


def test_a_refusal_names_every_flag_that_is_needed():
    with pytest.raises(InputError, match=r"--population .*\nAlso, .* --stock-date"):
        read(wide("Women", WOMEN), population=None)


@pytest.mark.parametrize(
    ("first", "old", "new"),
    [
        (wide("Fertility rates", RATES, note="Rates per 1,000 women"), "1,000", "100"),
        (wide("Births\nNorway", BIRTHS), "Norway", "Sweden"),
    ],
)
def test_a_recipe_insists_on_what_its_choices_rest_on(first, old, new):
    with pytest.raises(InputError, match=f"should have the line .*{old}"):
        read(first.replace(old, new), recipe=read(first).recipe)


@pytest.mark.parametrize("marked", ["2023 (provisional)", "2023 1)", "2023 [note 3]", "2023*"])
def test_a_further_year_may_have_a_mark(marked):
    recipe = read(wide("Births", BIRTHS)).recipe
    later = wide("Births (1)", [f"{n};{n + 1}" for n in BIRTHS], f"2022;{marked}")
    assert at_30(read(later, recipe=recipe)) == [10_000, 10_001]


def test_a_recipe_edited_by_hand():
    table = wide("Births", [*BIRTHS, 9], ages=[*AGES, "Unknown"])
    recipe = read(table).recipe
    ranged = recipe.replace("[[table]]", '[[table]]\nrange = "A2:B9"')
    assert len(rows(read(table, recipe=ranged))) == 7
    entry = recipe + "[table.labels.Age]\n"
    with pytest.raises(InputError, match="Move it up"):
        read(table, recipe=entry + 'measure = "rate"')
    with pytest.raises(InputError, match="Write the age"):
        read(table, recipe=entry + 'Unknown = "add"')
    assert "no age" in read(table, recipe=entry + 'Unknown = "Keep"').remarks[0].message
