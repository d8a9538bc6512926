"""The sentences, for figures whose meaning is plain."""

import re

import pytest

from tempo_sql.outputs.report import findings, latest, monthly, summary
from tempo_sql.outputs.report.catalogue import in_words
from tempo_sql.outputs.report.change import describe as describe_change
from tempo_sql.outputs.report.wording import fixed
from tests.helpers import CHECKOUT

RISING = (29.5, 29.6, 29.7, 29.8, 29.9, 30.0)
FALLING, STEADY = RISING[::-1], (30.0,) * 6


def figure(value, indicator="tfr", flags=(), error=None, half_width=None):
    lower, upper = (value - half_width, value + half_width) if half_width else (None, None)
    limits = {"lower": lower, "upper": upper, "standard_error": error}
    return {"indicator": indicator, "value": value, "flags": list(flags), **limits}


def nowcast(value, **more):
    return figure(value, "tfr_dagger_nowcast", half_width=0.1, **more)


def said(adjusted=None, ages=RISING, firsts=(), observed=None, span=1, **series):
    years = range(2020 - 5 * span, 2021, span)
    by_order = [
        {"year": year, "birth_order": 1, "is_open_order": False, "mac": age}
        for year, age in zip(years, firsts, strict=False)
    ]
    by_year = [
        {"year": year, "year_span": span, "mac": age} for year, age in zip(years, ages, strict=True)
    ]
    last = latest.describe(by_year, by_order, observed or figure(1.5), adjusted)
    lacking = dict.fromkeys(("change", "newer"))
    empty = {"findings": [], "doubts": [], "estimates": [], "parts": []}
    tables = {name: {} for name in ("forecasts", "mix", "cohort")}
    series = {"latest": last, **lacking, **empty, **tables, **series}
    return " ".join([summary.headline(series), *summary.answers(series).values()])


@pytest.mark.parametrize(
    ("case", "phrases"),
    [
        (
            {"adjusted": nowcast(1.7)},
            ["held the rate down", "about 1.70", "between 1.60 and 1.80", "revisions only"],
        ),
        ({"adjusted": nowcast(1.35), "ages": FALLING}, ["pushed the rate up", "fell from 30.0"]),
        ({"adjusted": nowcast(1.55)}, ["do not show clearly", "1.55", "method’s own error"]),
        ({"adjusted": nowcast(1.7), "ages": STEADY}, ["no sign", "hardly moved"]),
        ({"adjusted": nowcast(1.7), "ages": FALLING}, ["do not show clearly"]),
        (
            {"adjusted": nowcast(1.7), "ages": (29.4, 29.6, 29.8, 30, 30, 30)},
            ["do not show clearly", "trend has stopped"],
        ),
        # Lithuania, 2018 to 2023: the bump of 2021 ends no trend.
        (
            {"adjusted": nowcast(1.7), "ages": (29.96, 30.03, 30.17, 30.44, 30.25, 30.38)},
            ["held the rate down", "rose from 30.0"],
        ),
        (
            {"adjusted": nowcast(1.7), "ages": (29.2, 30.4, 29.1, 30.6, 29.4, 30.8)},
            ["do not show clearly", "no clear trend"],
        ),
        # Large families grow rare, which lowers the mean age though no birth comes earlier.
        (
            {"adjusted": nowcast(1.35), "ages": FALLING, "firsts": STEADY},
            ["no sign", "first birth"],
        ),
        ({"adjusted": figure(1.8, "tfr_dagger")}, ["before revisions", "revise that heavily"]),
        ({"adjusted": figure(1.8, "tfr_dagger", error=0.2)}, ["do not show clearly"]),
        ({"adjusted": figure(1.6, "tfr_bf_provisional")}, ["by year (provisional)"]),
        (
            {"observed": figure(1.5, flags=["break", "provisional"])},
            ["provisional total fertility rate was 1.50", "cannot tell"],
        ),
        (
            {"observed": figure(1.5, flags=["unreliable"], error=0.3)},
            ["give or take 0.60", "which is unreliable"],
        ),
        (
            {"observed": figure(1.5, error=0.03), "adjusted": nowcast(1.7)},
            ["give or take 0.06", "revisions only: chance and other methods"],
        ),
        ({"span": 5}, ["In 2020–2024"]),
    ],
)
def test_the_sentences_say_how_much_is_timing_and_how_sure_that_is(case, phrases):
    text = said(**case)
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_an_unreliable_figure_is_disowned_with_the_reason_of_its_own_year():
    flagged = {"perspective": "period", "indicators": ["tfr_dagger_nowcast"], "flag": "unreliable"}
    doubts = [
        {**flagged, "places": [year], "check": check}
        for year, check in ((1990, "across_break"), (2020, "sampling_error"), (2020, "large_tempo"))
    ]
    text = said(nowcast(1.7, flags=["unreliable"]), doubts=doubts)
    assert text.endswith("Do not rely on that. There are too few births.")
    assert "held the rate down" not in text
    assert "Do not rely" not in said(nowcast(1.7), doubts=doubts[:1])


def test_the_reason_given_is_that_of_the_last_run():
    found = [
        {"check": "short_run", "year": 2019, "indicator": "tfr_dagger"},
        {"check": "not_converged", "year": 1960, "indicator": "tfr_dagger"},
    ]
    assert said(findings=found).endswith("five unbroken years.")
    unsettled = {"check": "not_converged", "year": 2019, "indicator": "tfr_dagger"}
    assert "no stable answer" in said(findings=[*found, unsettled])


@pytest.mark.parametrize(
    ("differences", "phrase"),
    [
        ({"shares": [0, 0.1]}, "explains little or none of that fall. Postponement already"),
        ({"shares": [0.24, 0.52]}, "a quarter to half of that fall"),
        ({"shares": [0.7, 1], "last_tfr": 2.2}, "at least two thirds of that rise"),
        ({"shares": [0, 0.9]}, "leave open"),
        ({"shares": None}, "No method can tell"),
        ({"has_break": True}, "flags a break"),
        ({"size": "chance"}, "chance alone"),
        ({"has_moved_since": True, "latest_tfr": 1.7}, "In 2020 the rate rose to 1.70."),
    ],
)
def test_the_recent_change_is_split_in_words(differences, phrase):
    change = {
        **{"first_year": 2009, "first_tfr": 1.9, "last_year": 2019, "last_tfr": 1.6},
        **{"size": "clear", "has_break": False, "shares": [0, 1]},
        **{"latest_tfr": 1.6, "has_moved_since": False},
        "methods": [{"is_unreliable": False, "first_gap": 0.2}] * 2,
    }
    assert phrase in said(change={**change, **differences})


@pytest.mark.parametrize(("swing", "size"), [(0, "clear"), (0.15, "erratic")])
def test_printed_rates_that_swing_by_more_than_they_fall_are_not_said_to_fall(swing, size):
    span = [{"year": n, "tfr": 1.8 - 0.02 * n + swing * (n % 2)} for n in range(11)]
    assert describe_change(span, span[-1], [])["size"] == size


def test_a_run_of_falls_is_no_swing():
    azerbaijan = (1.98, 1.97, 1.94, 1.9, 1.75, 1.73, 1.81)
    span = [{"year": year, "tfr": tfr} for year, tfr in enumerate(azerbaijan, 2013)]
    assert describe_change(span, span[-1], [])["size"] == "clear"


def test_every_cause_of_a_flag_has_words_that_hold_for_any_year():
    models = "".join(file.read_text("utf-8") for file in (CHECKOUT / "sql" / "flags").glob("*.sql"))
    checks = set(re.findall(r"""'(\w+)'(?: end)? as "check\"""", models)) - {
        "series_start",
        "series_end",
    }
    assert len(checks) > 10
    assert checks <= set(findings.CAUSES)
    assert not re.search(r"\d", "".join(findings.CAUSES.values()))


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("No TFR: 3 ages lack women. Load them (at both ends).", "No TFR: 3 ages lack women."),
        ("They are used: check the file. It holds in 2020.", "They are used. It holds in 2020."),
        ("The checks of 2020 loaded.", "The checks of 2020 loaded."),
    ],
)
def test_a_findings_remedy_is_left_to_operators(message, words):
    assert findings.for_readers("any", message) == words


def test_an_estimate_carries_the_flags_that_its_interval_does_not_allow_for():
    for flags, is_doubtful in (("provisional", False), ("implausible,provisional", True)):
        estimate = {"year": 2021, "tfr": 1.4, "months_observed": 6, "flags": flags}
        text = said(estimates=monthly.with_doubts([estimate]))
        assert "not an observed rate" in text
        assert ("implausibly far" in text) == is_doubtful


def test_symbols_and_columns_become_words_but_the_name_of_a_file_stays():
    assert in_words("tfr_bf of 1990 is odd. No TFR† in mac.csv: mac is NULL.") == (
        "TFR adjusted by year of 1990 is odd. No TFR adjusted by generation in mac.csv: "
        "mean age is missing."
    )


def test_a_tie_is_rounded_as_the_page_rounds_it():
    assert fixed(1.125) == "1.13"
