"""The estimates against HFD's later TFR, and the months against HFD's published ones."""

import calendar
import shutil

import pytest

import tempo_sql
from benchmarks import monthly
from benchmarks.monthly_trials import run_trials
from tests.real_data import real


@pytest.fixture(scope="module")
def past(europe, tmp_path_factory):
    folder = shutil.copytree(europe, tmp_path_factory.mktemp("months") / "warehouse")
    tempo_sql.load(real("monthly/stff_2021.csv"), source="stff_2021", warehouse=folder)
    with monthly.attached(folder) as connection:
        yield connection


@pytest.fixture(scope="module")
def scores(past):
    revised = monthly.REVISED.format(cuts="(6, 1, true), (12, 1, true)")
    run_trials(past, f"({revised}) union all by name ({monthly.PROVISIONAL})")
    found = past.sql(monthly.SCORES).to_arrow_table().to_pylist()
    return {(score["release"], score["months"]): score for score in found}


@pytest.mark.parametrize(("months", "allowed"), [(6, 0.020), (12, 0.007)])
def test_the_estimate_meets_the_later_tfr(scores, months, allowed):
    score = scores["revised", months]
    assert score["cases"] > 550
    assert score["estimate"] <= allowed < score["ratio_of_births"] < score["last_tfr"]
    assert 0.72 <= score["coverage"] <= 0.90
    assert score["incomplete"] < 0.02 * score["cases"]


def test_on_a_real_provisional_release_it_beats_the_simple_rules(scores):
    score = scores["as released", None]
    assert score["cases"] > 20
    assert score["estimate"] < 0.6 * min(score["ratio_of_births"], score["last_tfr"])


def test_a_trial_sees_nothing_past_its_cut(past, scores):
    leaks = """select
        (select count(*) from store.lexis_fact as f, cases where f.population = label and f.year > base_year),
        (select count(*) from monthly_fact as f, cases
            where f.population = label and (f.year, f.month) > (cases.year, months))"""
    assert past.sql(leaks).fetchall() == [(0, 0)]


def test_the_monthly_tfr_is_hfds_where_the_annual_one_is(past):
    by_years = {years: figures for years, *figures in past.sql(monthly.MONTHLY_TFR).fetchall()}
    months, mean_difference, share_within, _ = by_years["same annual TFRs"]
    assert months > 6000
    assert mean_difference < 0.003  # HFD rounds to two decimals, which alone makes 0.0025
    assert share_within > 0.999


def test_adjusted_german_births_are_hfds(past):
    ((months, births_difference, tfr_difference),) = past.sql(monthly.ADJUSTED_GERMANY).fetchall()
    assert months == 151
    assert births_difference < 0.005
    assert tfr_difference < 0.01


def test_the_calendar_is_pythons(past, scores):
    for year, month, days, share in past.sql(
        "select distinct year, month, days, weekend_share from monthly.counts"
    ).fetchall():
        weekdays = [day for date, day in calendar.Calendar().itermonthdays2(year, month) if date]
        assert (days, share) == (
            len(weekdays),
            pytest.approx(sum(day > 4 for day in weekdays) / days),
        )
