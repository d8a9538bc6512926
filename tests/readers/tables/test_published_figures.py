"""Real files give the figures that their publishers print."""

import csv

import pytest

import tempo_sql
from tests.helpers import loaded_together, one, rows
from tests.real_data import real

ESTAT = "eurostat/"
SWEDEN = ["sweden/BE0101E2_20260309-172943.csv", "sweden/0000053A_20260309-173435.csv"]
LOADS = {
    "ons": (["ons"], {}),
    "statcan": (["canada"], {}),
    "cdc": (["usa/wonder_Natality_2007-2020.txt"], {}),
    "bulk": ([ESTAT + "estat_demo_frate.tsv"], {}),
    "json": ([ESTAT + "demo_frate_CZ_raw.json"], {}),
    "sdmx": (
        [ESTAT + "estat_demo_fordagec_defaultview_filtered_en.csv", ESTAT + "demo_pjan.xlsx"],
        {"population": "CZ"},
    ),
    "xlsx": ([ESTAT + "demo_fasec.xlsx", ESTAT + "demo_pjan.xlsx"], {"population": "CZ"}),
    "scb": (SWEDEN, {"population": "SE", "stock_date": "dec31"}),
    "dst": (["denmark"], {"population": "DK"}),
    "destatis": (["germany"], {"population": "DE", "measure": "rate", "per": "1000"}),
    "cso": (["ireland/VSA04.px"], {"population": "IE"}),
    "un": (["un/WPP2017_FERT_F07_AGE_SPECIFIC_FERTILITY.csv"], {"population": "World"}),
    "yearbook": (["un/t10_2019.xlsx"], {"population": "Japan"}),
    "statbel": (["belgium"], {"population": "HET RIJK", "sheet": "Tab 20"}),
    "austria": (["austria"], {"population": "AT"}),
    "nrs": (["scotland"], {"population": "Scotland", "dash": "zero"}),
    "tuik": (["turkey"], {"population": "TR"}),
    "abs": (["australia"], {}),
    "kosis": (
        ["korea/births.csv.gz", "korea/population.csv.gz"],
        {"population": "KR", "dash": "zero", "stock_date": "dec31"},
    ),
    "nis": (["cambodia"], {"year": "2008", "measure": "women", "stock_date": "midyear"}),
    "wonder": (
        ["usa/wonder_Natality_2007-2014_education.txt"],
        {"column": {"Education": "sum", "Marital Status": "sum"}},
    ),
}


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("national")
    sources = {
        source: [{"path": str(real(f"national/{file}")), **options} for file in files]
        for source, (files, options) in LOADS.items()
    }
    sources["kosis"][0]["measure"] = "births"
    return loaded_together(folder, sources)


@pytest.mark.parametrize(
    ("source", "population", "year", "printed"),
    [
        ("bulk", "CZ", 1999, "1.132"),
        ("bulk", "CZ", 2021, "1.826"),
        ("bulk", "SE", 2019, "1.710"),
        ("json", "CZ", 1999, "1.132"),
        ("json", "CZ", 2021, "1.826"),
        ("sdmx", "CZ", 2015, "1.569"),
        ("xlsx", "CZ", 2015, "1.569"),
        ("scb", "SE", 2019, "1.7097"),
        ("scb", "SE", 2022, "1.525"),
        ("dst", "DK", 2019, "1.695"),
        ("destatis", "DE", 2023, "1.385"),
        ("ons", "England and Wales", 2023, "1.44"),
        ("statcan", "Canada", 2022, "1.33"),
        ("un", "World", 2010, "2.517"),
        ("yearbook", "Japan", 2019, "1.2908"),
        ("nrs", "Scotland", 2016, "1.523"),
        ("abs", "NEW SOUTH WALES, Major Cities", 2022, "1.627"),
        ("kosis", "KR", 2015, "1.231"),
    ],
)
def test_tfr_to_the_digits_printed(loaded, source, population, year, printed):
    where = f"source = '{source}' and population = '{population}' and year = {year}"
    half_a_digit = 0.5 * 10 ** -len(printed.split(".")[1])
    tfr = one(f"select tfr from period_indicators where {where}", loaded)
    assert tfr == pytest.approx(float(printed), abs=half_a_digit + 1e-9)


@pytest.mark.parametrize(
    ("source", "year", "column", "table", "printed"),
    [
        ("statbel", 2022, "round(mac, 3)", "period_indicators", 31.059),
        ("austria", 2023, "births", "period_indicators", 77_605),
        ("nrs", 2016, "births", "period_indicators", 54_488),
        ("tuik", 2023, "births", "period_indicators", 958_408),
        ("tuik", 2023, "max(value) filter (birth_order = 1)", "lexis_fact", 389_335),
        (
            "nrs",
            2016,
            "sum(value) filter (measure like 'wo%' and age >= 0)",
            "lexis_fact",
            2_777_197,
        ),
        ("kosis", 2015, "round(max(tfr), 3)", "period_indicators_by_order", 0.658),
        ("wonder", 2010, "sum(value) filter (age = 30)", "lexis_fact", 962_170),
        ("wonder", 2010, "sum(value) filter (age = 15)", "lexis_fact", 367_678),
        (
            "nis",
            2008,
            "sum(value) filter (age = 25 and population ^@ 'Bant')",
            "lexis_fact",
            20_235,
        ),
    ],
)
def test_other_figures(loaded, source, year, column, table, printed):
    sql = f"select {column} from {table} where source = '{source}' and year = {year}"
    assert one(sql, loaded) == pytest.approx(printed, abs=1e-6)


def test_scotlands_crude_rate(loaded):
    sql = "select births, cbr from period_summary where source = 'nrs' and year = 2016"
    assert rows(sql, loaded) == [pytest.approx((54_488, 1000 * 54_488 / 5_404_700))]


def test_swedens_sex_ratio_and_general_rate(loaded):
    sql = "select sex_ratio, gfr from period_summary where source = 'scb' and year = 2022"
    ((sex_ratio, gfr),) = rows(sql, loaded)
    assert sex_ratio == pytest.approx(53_876 / 50_858)
    assert gfr == pytest.approx(46.8, abs=0.05)


def test_scotlands_women_are_read_from_every_sheet(loaded):
    where = "source = 'nrs' and measure = 'women_midyear'"
    assert one(f"select count(distinct year) from lexis_fact where {where}", loaded) == 37


def test_eurostats_own_total_is_met_or_has_a_finding(loaded):
    with real("national/eurostat/estat_demo_frate.tsv").open() as stream:
        header, *lines = csv.reader(stream, delimiter="\t")
    totals = {
        (line[0].split(",")[-1], int(year)): float(cell.split()[0])
        for line in lines
        if ",TOTAL," in line[0]
        for year, cell in zip(header[1:], line[1:], strict=True)
        if not cell.startswith(":")
    }
    sql = "select population, year, tfr from period_indicators where source = 'bulk' and tfr > 0"
    gaps = {
        (p, year): abs(tfr - totals[p, year])
        for p, year, tfr in rows(sql, loaded)
        if (p, year) in totals
    }
    found = rows(
        """select population, year from findings
        where source = 'bulk' and "check" = 'differs_from_published_total'""",
        loaded,
    )
    assert len(gaps) == 2107
    assert sum(gap <= 0.001 for gap in gaps.values()) >= 2030
    assert set() < {key for key, gap in gaps.items() if gap > 0.01} <= set(found)


def test_irelands_births_are_counted_once(loaded):
    sql = "select births from period_indicators where source = 'cso' and year = 2016"
    assert one(sql, loaded) == pytest.approx(63_841)


def test_canadas_bad_cell_is_named_and_not_guessed(loaded):
    where = "where population = 'Quebec' and year = 1992"
    assert any(
        "'7 7.9'" in text for (text,) in rows(f"select message from findings {where}", loaded)
    )
    assert one(f"select tfr from period_indicators {where}", loaded) is None


def test_wonders_births_over_women_give_its_printed_rates(loaded):
    with real("national/usa/wonder_Natality_2007-2020.txt").open() as stream:
        lines = [line for line in csv.reader(stream, delimiter="\t") if len(line) == 10]
    rates = [line[9] for line in lines if (line[1], line[5]) == ("Utah", "2019")]
    printed = sum(5 * float(rate) / 1000 for rate in rates if rate != "Not Available")
    sql = "select tfr from period_indicators where population = 'Utah' and year = 2019"
    assert one(sql, loaded) == pytest.approx(printed, abs=0.0002)


def test_eurostats_flags_reach_the_results(loaded):
    sql = "select flags from period_indicators where source = 'json' and year = 2020"
    assert one(sql, loaded) == "break"


@pytest.mark.parametrize(
    "file",
    [
        "spain/1443.px",
        "sweden/BE0101E2_counties_latin1.csv",
        "eurostat/tps00017_linear.csv",
        "eurostat/tps00199.tsv",
    ],
)
def test_a_table_without_ages_is_said_to_have_none(file):
    with pytest.raises(tempo_sql.InputError, match="has no ages"):
        tempo_sql.load(real(f"national/{file}"), source="office", population="XX")
