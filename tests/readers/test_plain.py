from functools import cache

import pandas as pd
import pyarrow as pa
import pytest

import tempo_sql
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.readers.documents import Document
from tempo_sql.readers.recognise import read_document
from tempo_sql.sources.frames import frame_as_file
from tests.nights import Night, nightly
from tests.plain_tables import plain


@cache
def _read(content, **options):
    return read_document(Document("f", content), ReadOptions(**options))


def read(frame, **options):
    return _read(frame if isinstance(frame, bytes) else frame_as_file("f", frame), **options)


def facts(frame, **options):
    return pa.concat_tables(read(frame, **options).facts).to_pandas()


def with_orders(*orders):
    return pd.concat(plain().assign(birth_order=order) for order in orders)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (
            plain().rename(columns={"births": "birth"}),
            "'birth' is not a known.*did you mean 'births'",
        ),
        (plain().assign(sex="f"), "'sex' is not a known column"),
        (plain().assign(YEAR=2020), "has the column year twice"),
        (plain().drop(columns="age"), "no column age"),
        (plain().drop(columns="population"), "no column population"),
        (plain().drop(columns=["births", "exposure"]), "no column births or exposure"),
        (plain().assign(year=pd.Timestamp("2020-01-01")), "column year is of type timestamp"),
        (plain().assign(births=True), "column births is of type bool"),
        (plain().assign(age="15 to 19"), "column age is '15 to 19'"),
        (plain().assign(age=lambda f: f.age + 0.5), r"column age is '15\.5'"),
        (plain().assign(births="1,200"), "column births is '1,200'"),
        (plain().assign(births=-1), "column births is '-1', in the row of population A, year 2020"),
        (plain().assign(population=None), "column population is empty"),
        (pd.concat([plain(), plain()[7:8]]), "repeated 2 times.* population A, year 2020, age 22"),
        (plain().query("age % 5 == 0"), "gaps.*age_width"),
        (pd.concat([plain(), plain(population="B")[::5]]), "gaps.*population B"),
        (plain()[::5].assign(age_width=[5] * 13 + [None]), "age_width is empty.*age 45"),
        (plain().assign(population=lambda f: 1000 + f.age), "population holds counts"),
        (plain().assign(year=pd.Period("2020", "Y")), "year is of type pandas.period"),
        (with_orders(1, "2+", 3), "birth order 3 lies within an open order"),
        (with_orders(0, 1), "column birth_order is '0'"),
        (with_orders(1, 2, None), "birth_order is empty.*not the sum"),
        (with_orders(1, 2).assign(exposure=lambda f: f.birth_order), "exposure differs between"),
    ],
)
def test_a_mistake_is_named(frame, message):
    with pytest.raises(tempo_sql.InputError, match=message):
        read(frame)


@pytest.mark.parametrize("options", [{"measure": "births"}, {"per": "1000"}, {"year": "2020"}])
def test_an_option_without_effect_is_refused(options):
    with pytest.raises(tempo_sql.InputError, match="has no effect"):
        read(plain(), **options)


def test_women_that_are_repeated_for_each_order_count_once():
    sums = facts(with_orders(1, 2, "3+")).groupby(["measure", "order_kind"]).value.sum()
    assert sums.to_dict() == {
        ("births", "single"): 8000,
        ("births", "open"): 4000,
        ("exposure", "all"): 70_000,
    }


def test_a_gap_stays_a_gap_unless_absent_rows_are_zero():
    counted = plain().query("births > 0").drop(columns="exposure")
    counted = counted.assign(births=counted.births.where(counted.age != 30))
    assert len(facts(counted)) == 2 * 19
    filled = facts(counted, absent="zero")
    assert (len(filled), filled.value.isna().sum(), filled.value.sum()) == (70, 2, 3600)


def test_population_chooses_one_of_several_and_the_ledger_counts_the_rest():
    reading = read(pd.concat([plain(), plain(population="B")]), population="B")
    assert set(pa.concat_tables(reading.facts)["population"].to_pylist()) == {"B"}
    assert [(line.outcome, line.numbers) for line in reading.ledger] == [
        ("used", 140),
        ("left_out", 140),
    ]


@pytest.mark.parametrize(
    "style", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t", "lineterminator": "\r\n"}]
)
def test_a_file_with_a_plain_tables_own_columns_needs_no_recipe(style):
    groups = pd.DataFrame(
        {"Population": "A", "Year": 2020, "Age": range(15, 50, 5), "Age_Width": 5, "Rate": 0.05}
    )
    content = groups.to_csv(index=False, **style).encode("utf-8-sig")
    assert read(content).recipe is None
    rates = facts(content)
    assert (rates.value * rates.age_width).sum() == pytest.approx(1.75)
    assert list(rates.line) == list(range(2, 9))


def test_months_take_the_place_of_ages():
    months = pd.DataFrame({"population": "A", "year": 2020, "month": range(1, 13), "births": 100})
    table = read(
        months.assign(provisional=months.month > 10, basis="Registration")
    ).monthly.to_pandas()
    assert (table.value.sum(), set(table.basis)) == (1200, {"registration"})
    assert list(table[table["flags"] == "provisional"].month) == [11, 12]
    with pytest.raises(tempo_sql.InputError, match="column month is '13'"):
        read(months.assign(month=months.month + 1))


def test_orders_that_run_out_are_all_the_births_but_orders_that_just_stop_are_not():
    rare = plain()[15:16].assign(births=1, birth_order=8)
    register = pd.concat([with_orders(1, 2), rare]).drop(columns="exposure")
    cells = facts(register, absent="zero")
    assert cells.groupby(["birth_order", "order_kind"]).value.agg(["size", "sum"]).T.to_dict(
        "list"
    ) == {
        (1, "single"): [70, 4000],
        (2, "single"): [70, 4000],
        (3, "single"): [70, 0],
        (4, "single"): [70, 0],
        (5, "open"): [70, 1],
    }
    assert "--absent zero" in read(register).remarks[0].message
    assert "write it as '2+'" in read(with_orders(1, 2)).remarks[0].message


def test_absent_rows_of_one_population_do_not_cut_up_the_age_groups_of_another():
    groups = plain(population="B")[::5].assign(age_width=5)
    cells = facts(pd.concat([plain().assign(age_width=1), groups[1:]]), absent="zero")
    births = cells[cells.measure == "births"]
    assert births.groupby(["population", "age_width"]).size().to_dict() == {
        ("A", 1): 70,
        ("B", 5): 14,
    }


@pytest.mark.parametrize(
    "saved",
    [
        lambda frame: frame.to_csv(index=False).encode(),
        lambda frame: frame.to_csv().encode(),
        lambda frame: frame.to_parquet(index=True),
    ],
)
def test_a_file_with_codes_under_population_needs_no_recipe(saved):
    content = saved(pd.concat([plain(population="0180"), plain(population="1280")]))
    assert read(content).recipe is None
    births = facts(content).query("measure == 'births'").groupby("population").value.sum()
    assert births.to_dict() == {"0180": 4000, "1280": 4000}
    assert set(facts(content, population="1280").population) == {"1280"}


def test_a_file_with_counts_under_population_is_left_to_a_recipe():
    counts = plain().drop(columns="exposure").assign(population=lambda f: 1000 + f.age)
    with pytest.raises(
        tempo_sql.InputError, match="does not say whether the women were counted at"
    ):
        read(counts.to_csv(index=False).encode(), population="X")


def test_the_series_that_a_groupby_gives_is_a_table():
    assert facts(plain().groupby(["population", "year", "age"]).births.sum()).value.sum() == 4000


def saved(sep=",", mark="{}", top="", units=None, foot=""):
    """A table of large counts, as a spreadsheet may write it."""
    frame = plain(scale=20).assign(exposure=20_000)
    for name in ("births", "exposure"):
        frame[name] = [f"{number:,}".replace(",", mark.format("")) for number in frame[name]]
    header, rows = frame.to_csv(index=False, sep=sep).split("\n", 1)
    return "".join([top, header, "\n", f"{units}\n" if units else "", rows, foot]).encode()


@pytest.mark.parametrize(
    "style",
    [
        {"mark": ","},
        {"mark": ".", "sep": ";"},
        {"mark": "\u00a0", "sep": ";"},
        {"mark": " ", "sep": "\t"},
        {"top": "Births in our district,,,,\n,,,,\n"},
        {"units": ",,years,number,person-years"},
        {"foot": "Total,,,80000,1400000\n"},
        {"foot": ",,,80000,1400000\n\nSource: our register\n"},
    ],
)
def test_a_file_as_a_spreadsheet_saves_it_gives_the_same(style):
    assert read(saved(**style)).recipe is None
    pd.testing.assert_frame_equal(
        facts(saved(**style)).drop(columns="line"), facts(saved()).drop(columns="line")
    )


def test_numbers_that_leave_the_decimal_mark_open_are_refused():
    content = plain().assign(exposure="1.000").to_csv(index=False, sep=";").encode()
    with pytest.raises(tempo_sql.InputError, match=r"line 2: '1\.000' may have decimals"):
        read(content)
    assert facts(content, decimal="comma").value.max() == 1000


def test_a_parent_is_never_passed_over():
    with pytest.raises(tempo_sql.InputError, match="'note' is not a known column"):
        read(plain().assign(parent="P", note="x").to_csv(index=False).encode())
    assert read(b"Population;Parent\nA;P\nB;P\n").parts["parent"].to_pylist() == ["P", "P"]


def test_an_offices_signs_under_plain_names_are_left_to_a_recipe():
    rows = "".join(f"Land,2020,{age}-{age + 4},{births}\n" for age, births in ((15, "-"), (20, 7)))
    assert read(f"population,year,age,births\n{rows}".encode()).recipe


@nightly
def test_a_tiny_areas_first_and_last_year_without_births_are_zeros_and_a_large_ones_missing(source):
    births = """select * from (values
        ('Town', 2020, 30, 90), ('Town', 2021, 30, 90), ('Town', 2022, 30, 90),
        ('Hamlet', 2021, 30, 2), ('Late', 2021, 30, 90)) as t (population, year, age, births)"""
    source.entries.append({"sql": births, "absent": "zero"})
    yield Night()
    sums = """select population, list(births order by year) from (
        select population, year, sum(value) as births from lexis_fact group by all
    ) group by all order by all"""
    assert source.rows(sums) == [("Hamlet", [0, 2, 0]), ("Late", [90]), ("Town", [90, 90, 90])]
