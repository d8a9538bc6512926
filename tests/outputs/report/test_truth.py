"""What the page claims of simulated populations, against what was simulated."""

import re

import pytest

import tempo_sql
from tests.helpers import rows
from tests.outputs.report import known_truth
from tests.outputs.report.reader import embedded_data


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    """Each series as the page holds it, with its true tempo effect by year."""
    folder = tmp_path_factory.mktemp("truth")
    table, effects = known_truth.populations()
    tempo_sql.load(table, source="known", warehouse=folder)
    everything = embedded_data(tempo_sql.report(warehouse=folder))["series"]
    assert len(everything) == len(effects)
    return [(series, effects[series["population"]]) for series in everything]


def test_no_effect_of_timing_is_claimed_where_there_is_none_or_its_opposite(cases):
    claimed = 0
    for series, effects in cases:
        effect, headline = effects[series["latest"]["year"]], series["headline"]
        if "later ages, which held the rate down" in headline:
            assert effect > 0.03, series["name"]
        elif "earlier ages, which pushed the rate up" in headline:
            assert effect < -0.03, series["name"]
        elif "no sign" in headline:
            assert abs(effect) < 0.03, series["name"]
        else:
            assert "do not show clearly" in headline or "cannot tell" in headline
        if series["latest"]["effect"] is not None:
            claimed += 1
            assert series["latest"]["effect"] == pytest.approx(effect, abs=0.15), series["name"]
    assert claimed > 10


def test_in_a_country_a_large_effect_is_found_and_so_is_none(cases):
    for series, effects in cases:
        effect = effects[series["latest"]["year"]]
        if series["name"].startswith("country") and not 0.01 < abs(effect) < 0.2:
            truth = "none" if abs(effect) <= 0.01 else "later" if effect > 0 else "earlier"
            assert series["latest"]["verdict"] == truth, series["name"]


def test_a_districts_rate_is_given_with_its_chance(cases):
    for series, _ in cases:
        assert ("for chance" in series["headline"]) != series["name"].startswith("country")


def test_the_rate_is_within_its_chance_of_the_truth_and_few_births_are_said_to_be_few(cases):
    misses = []
    for series, _ in cases:
        if series["name"].startswith("district, at rest"):
            said = re.search(
                r"was (.*) children.*take (.*) for chance.*about (\S+) births", series["headline"]
            )
            tfr, chance, births = (float(text.replace(",", "")) for text in said.groups())
            misses.append(abs(tfr - 1.8) > chance)
            assert births == pytest.approx(known_truth.SIZES["district"] * 1.8, rel=0.1)
        assert ("rests on only" in series["headline"]) == series["name"].startswith("district")
    assert len(misses) == 4
    assert sum(misses) <= 1


def test_a_population_at_rest_is_forecast_to_stay_there(cases):
    for series, _ in cases:
        if "at rest" in series["name"]:
            answers = series["answers"]
            lower, upper = map(
                float, re.search(r"between (\S+) and (\S+),", answers["ahead"]).groups()
            )
            assert lower < 1.8 < upper, series["name"]
            assert float(
                re.search(r"(?:had|forecast) (\S+) children", answers["completed"])[1]
            ) == pytest.approx(1.8, abs=0.15)


def test_the_share_of_a_change_that_is_timing_mostly_lies_in_the_range_given(cases):
    misses = []
    for series, effects in cases:
        change = series["change"]
        if change["size"] == "clear" and change["shares"]:
            from_timing = effects[change["first_year"]] - effects[change["last_year"]]
            share = min(1, max(0, from_timing / (change["last_tfr"] - change["first_tfr"])))
            low, high = change["shares"]
            misses.append(max(0, low - share, share - high))
    assert len(misses) > 20
    # The page says "probably", as it does of its 80 % intervals.
    assert sum(miss < 0.01 for miss in misses) >= 0.8 * len(misses)


def test_a_fall_is_put_down_to_timing_only_where_it_was_timing(cases):
    said = {series["name"]: series["answers"]["change"] for series, _ in cases}
    assert "explains at most" in said["country, fewer children, to 2012"]
    assert "explains at least" in said["country, later by generation, to 1987"]


def test_the_demo_claims_an_effect_only_where_its_last_year_has_one(demo_report, demo_warehouse):
    sql = """select population, true_quantum - tfr
        from simulated_quantum inner join period_indicators using (source, population, year)
        where year = 2024"""
    truth = dict(rows(sql, demo_warehouse))
    found = {
        series["population"]: series["latest"] for series in embedded_data(demo_report)["series"]
    }
    for name in ("PERIOD", "COHORT"):
        assert abs(truth[name]) < 0.01
        assert (found[name]["verdict"], found[name]["effect"]) == ("none", None)
    assert found["MIXED"]["effect"] == pytest.approx(truth["MIXED"], abs=0.05)
