"""Variants of one invented country, side by side in one warehouse. Births by age end in 2018."""

import pytest

import tempo_sql
from tests.helpers import rows
from tests.sql.monthly.country import births, births_by_month, by_age, by_month, frame, true_tfr

YEARS = range(2010, 2019)
JUNE, DECEMBER = (2019, 6), (2019, 12)
MONTHS = {
    "whole": {"last": (2020, 12)},
    "half": {"last": JUNE},
    "wider_scope": {"last": DECEMBER, "scale": 1.08},
    "provisional": {"last": DECEMBER, "provisional": True},
    "short_june": {"last": JUNE, "changes": {JUNE: 0.88}},
    "short_quarter": {"last": JUNE, "changes": {(2019, m): 0.5 for m in (4, 5, 6)}},
    "zeros": {"last": DECEMBER, "changes": {(2019, m): 0 for m in range(4, 13)}},
    "gap": {"last": DECEMBER, "changes": {(2019, 7): None}},
    "slip": {"last": DECEMBER, "changes": {(2019, 3): 10}},
    "closed": {"last": DECEMBER, "changes": {(2016, 4): 0.005, (2016, 5): 0.01, (2016, 6): 3}},
    "quarters": {
        "last": DECEMBER,
        "changes": {(2019, m): None if m % 3 else 3 for m in range(1, 13)},
    },
    "two_years": {"first_year": 2018, "last": JUNE},
    "this_year": {"first_year": 2019, "last": JUNE},
    "thousands": {"first_year": 2019, "last": DECEMBER, "scale": 0.001},
    "registered": {"last": DECEMBER, "basis": "registration"},
    "both_bases": {"last": DECEMBER, "basis": "occurrence"},
    "rebased": {"last": (2018, 12), "basis": "occurrence"},
}


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    folder = tmp_path_factory.mktemp("months")
    ages = frame(
        *(by_age(name, YEARS) for name in [*MONTHS, "no_months"]),
        by_age("long_after", range(2008, 2013)),
        by_age("rates", YEARS, ["rate"]),
        by_age("one_year", [2018], ["rate"]),
        by_age("rates_and_women", YEARS, ["rate", "exposure"]),
        by_age("rates_unlinked", YEARS, ["rate"]),
    )
    others = ("rates", "one_year", "rates_and_women", "months_only")
    months = frame(
        *(by_month(name, **{"first_year": 2010} | given) for name, given in MONTHS.items()),
        *(by_month(name, 2010, DECEMBER) for name in others),
        by_month("long_after", 2010, (2024, 12)),
        by_month("rates_unlinked", 2019, DECEMBER),
        by_month("both_bases", 2010, DECEMBER, scale=0.9, basis="registration"),
        by_month("rebased", 2019, DECEMBER, basis="registration"),
    )
    tempo_sql.load([ages, months], warehouse=folder)
    return lambda columns, table, population, where="true": rows(
        f"select {columns} from {table} where population = '{population}' and {where} order by all",
        folder,
    )


@pytest.mark.parametrize(
    ("population", "months", "method", "flags", "tolerance"),
    [
        ("whole", 12, "projected_women", None, 0.001),
        ("rates_and_women", 12, "projected_women", None, 0.001),
        ("wider_scope", 12, "projected_women", None, 0.001),
        ("both_bases", 12, "projected_women", None, 0.001),
        ("registered", 12, "projected_women", "registration", 0.001),
        ("rebased", 12, "projected_women", "break,registration", 0.001),
        ("gap", 11, "projected_women", None, 0.003),
        ("half", 6, "projected_women", None, 0.02),
        ("two_years", 6, "projected_women", None, 0.02),
        ("short_june", 5, "projected_women", "incomplete", 0.02),
        ("short_quarter", 3, "projected_women", "incomplete", 0.03),
        ("zeros", 3, "projected_women", "incomplete", 0.03),
        ("this_year", 6, "projected_women", "no_seasons,unlinked", 0.03),
        ("rates", 12, "trend", None, 0.01),
        ("one_year", 12, "ratio_of_births", None, 0.05),
    ],
)
def test_the_estimate_meets_the_truth(ask, population, months, method, flags, tolerance):
    columns = "tfr, months_observed, method, flags"
    assert ask(columns, "tfr_estimates", population, "year = 2019") == [
        (pytest.approx(true_tfr(2019), abs=tolerance), months, method, flags)
    ]


def test_the_interval_holds_the_truth_and_widens_with_what_is_unknown(ask):
    widths = []
    for population, year in (("whole", 2019), ("whole", 2020), ("half", 2019), ("this_year", 2019)):
        ((lower, upper),) = ask(
            "tfr_lower, tfr_upper", "tfr_estimates", population, f"year = {year}"
        )
        assert lower < true_tfr(year) < upper
        widths.append(upper - lower)
    assert widths == sorted(widths)


def test_provisional_counts_are_taken_to_run_low(ask):
    ((final, final_upper),) = ask("tfr, tfr_upper", "tfr_estimates", "whole", "year = 2019")
    ((fresh, upper, flags),) = ask("tfr, tfr_upper, flags", "tfr_estimates", "provisional")
    assert 1.001 * final < fresh < 1.009 * final
    assert upper - fresh > final_upper - final
    assert flags == "provisional"


def test_adjusting_leaves_the_level_of_births(ask):
    months = ask("month, births, births_adjusted", "monthly_indicators", "whole", "year = 2015")
    assert [count for _, count, _ in months] == pytest.approx(births_by_month(2015))
    growth = (births(2016) / births(2014)) ** (1 / 24)
    level = [births(2015) / 12 * growth ** (month - 6.5) for month in range(1, 13)]
    assert [adjusted for *_, adjusted in months] == pytest.approx(level, rel=0.004)


@pytest.mark.parametrize("year", [2010, 2016, 2020])
def test_the_adjusted_monthly_tfr_is_the_true_one(ask, year):
    found = ask("tfr_adjusted, flags", "monthly_indicators", "whole", f"year = {year}")
    flags = "projected" if year > YEARS[-1] else None
    assert found == [(pytest.approx(true_tfr(year), abs=0.012), flags)] * 12


def test_a_zero_for_a_month_to_come_has_no_tfr(ask):
    found = ask(
        "distinct births, tfr, tfr_adjusted",
        "monthly_indicators",
        "zeros",
        "flags like '%incomplete%'",
    )
    assert found == [(0, None, None)]


def test_a_closed_registry_makes_no_outliers_of_the_months_around(ask):
    outliers = ask("year, month", "monthly_indicators", "closed", "flags like '%outlier%'")
    assert outliers == [(2016, 4), (2016, 5), (2016, 6)]


def test_quarters_under_the_names_of_months_are_left_out(ask):
    assert ask("max(year)", "monthly_indicators", "quarters") == [(2018,)]
    assert ask("tfr", "tfr_estimates", "quarters") == []


def test_an_estimate_enters_no_other_indicator(ask):
    columns = "* exclude (population)"
    with_months, without = (
        ask(columns, "period_indicators", name) for name in ("whole", "no_months")
    )
    assert with_months == [pytest.approx(row) for row in without]


@pytest.mark.parametrize(
    ("population", "checks"),
    [
        ("whole", []),
        ("half", []),
        ("short_june", ["incomplete_month"]),
        ("quarters", ["quarters_as_months"]),
        ("gap", ["missing_months"]),
        ("slip", ["doubtful_estimate", "outlier_month"]),
        ("wider_scope", ["months_differ_in_scope"]),
        ("rebased", ["doubtful_estimate"]),
        ("two_years", ["no_seasonal_adjustment"]),
        ("months_only", ["no_monthly_tfr"]),
        ("rates_unlinked", ["no_monthly_tfr", "no_seasonal_adjustment"]),
    ],
)
def test_findings_explain_nulls_and_flags(ask, population, checks):
    where = "indicator in ('tfr_estimate', 'births_adjusted')"
    assert ask('"check"', "findings", population, where) == [(check,) for check in checks]


def test_estimates_are_flagged_after_five_years_and_end_after_ten(ask):
    assert ask("year, flags", "tfr_estimates", "long_after") == [
        (year, "distant" if year > 2017 else None) for year in range(2013, 2023)
    ]
    assert ask("year", "findings", "long_after", "\"check\" = 'no_monthly_tfr'") == [(2023,)]


def test_a_wrong_unit_is_flagged(ask):
    assert ask("flags", "tfr_estimates", "thousands") == [("implausible,unlinked",)]


def test_months_alone_are_a_series_without_a_tfr(ask):
    columns = "count(births), count(births_adjusted), count(tfr)"
    assert ask(columns, "monthly_indicators", "months_only") == [(120, 120, 0)]
    assert ask("awaits", "populations", "months_only") == [("births",)]
    assert ask("tfr", "tfr_estimates", "months_only") == []
