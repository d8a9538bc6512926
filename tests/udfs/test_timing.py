import numpy as np
import pytest

import tempo_sql
from tempo_sql.readers.facts import fact_table
from tests.helpers import one, rows

# Table 1 of Schoen (2011).
AGES = [12.5, 17.5, 22.5, 27.5, 32.5, 37.5, 42.5, 47.5]
RATES = [0.0016, 0.1299, 0.3411, 0.2731, 0.1561, 0.0761, 0.0208, 0.0013]
COLUMN_3 = [0.0014, 0.1139, 0.2991, 0.2395, 0.1369, 0.0667, 0.0183, 0.0011]  # .1319 is a misprint
COLUMN_4 = [0.9394, 0.9162, 0.8936, 0.8715, 0.8500, 0.8290, 0.8086, 0.7886]
COLUMN_5 = [0.0015, 0.1243, 0.3348, 0.2748, 0.1610, 0.0805, 0.0226, 0.0014]

SINGLE_AGES = np.arange(15, 50)
SCHEDULE = tempo_sql.gamma_baseline(share=2)(SINGLE_AGES + 0.5)


def facts():
    later = (
        0.9
        * SCHEDULE
        * np.exp(0.02 * SINGLE_AGES)
        * SCHEDULE.sum()
        / (SCHEDULE @ np.exp(0.02 * SINGLE_AGES))
    )
    kinds = {"measure": "rate", "shape": "square", "age_kind": "closed", "order_kind": "all"}
    for year, rates in ((2000, SCHEDULE), (2001, later), (2003, later)):
        yield fact_table(
            35,
            population="X",
            year=year,
            year_span=1,
            age=SINGLE_AGES,
            age_width=1,
            value=rates,
            **kinds,
        )


def call(built, function, last):
    return one(f"select {function}({AGES}, {RATES}, {last})", built)


@pytest.mark.parametrize(
    ("s", "expected"), [(0.005, 26.444708), (0, 26.351), (1e-14, 26.351), (-1e-9, 26.351)]
)
def test_the_exact_pivot_age(built, s, expected):
    assert call(built, "schoen_m", s) == pytest.approx(expected, abs=5e-7)


def test_the_pivot_ignores_scale_and_survives_a_huge_s():
    assert tempo_sql.pivot_age(AGES, np.multiply(RATES, 1000), 0.005) == pytest.approx(26.444708)
    assert tempo_sql.pivot_age([*AGES, 90], [*RATES, 0], 1000) == pytest.approx(47.5, abs=0.01)


def test_the_printed_series_reproduces_table_1(built):
    pivot = call(built, "schoen_m_printed", 0.005)
    retimed = np.array(call(built, "schoen_retime_printed", 0.005))
    level = np.exp(-0.005 * pivot)
    assert pivot == pytest.approx(26.26, abs=0.005)
    assert level * np.array(RATES) == pytest.approx(COLUMN_3, abs=0.0001)
    assert level * np.array(RATES) / retimed == pytest.approx(COLUMN_4, abs=0.0001)
    assert retimed == pytest.approx(COLUMN_5, abs=0.0001)
    assert call(built, "schoen_s_for_factor_printed", 1 / level) == pytest.approx(0.005)


@pytest.mark.parametrize("s", [-0.4, -0.01, 0, 0.005, 0.3])
def test_s_is_found_again_from_the_mean_or_the_factor(built, s):
    weights = np.array(RATES) * np.exp(s * np.array(AGES))
    assert call(built, "schoen_retime", s) == pytest.approx(weights / weights.sum())
    assert call(built, "schoen_s_for_mean", weights @ AGES / weights.sum()) == pytest.approx(
        s, abs=1e-9
    )
    assert call(built, "schoen_s_for_factor", weights.sum()) == pytest.approx(s, abs=1e-9)


def test_crossovers(built):
    exponential = np.exp(0.005 * np.array(AGES)).tolist()
    assert call(built, "schoen_crossovers", exponential) == pytest.approx([26.444708])
    ages = np.linspace(20, 40, 2001)
    # A parabola meets its mean one standard deviation each side of the centre.
    found = tempo_sql.crossover_ages(ages, np.ones(2001), (ages - 30) ** 2)
    assert found == pytest.approx([30 - ages.std(), 30 + ages.std()], abs=1e-4)
    assert call(built, "schoen_crossovers", [2] * 8) == []


def test_any_function_retimes_as_equations_6_and_7_say(built):
    exponential = np.exp(0.005 * np.array(AGES)).tolist()
    printed = np.divide(COLUMN_5, sum(COLUMN_5))  # the table's own sum is 0.09 % high
    assert call(built, "schoen_retime_by", exponential) == pytest.approx(printed, abs=1e-4)
    assert call(built, "schoen_factor", exponential) == pytest.approx(np.exp(0.005 * 26.444708))
    # Births of 0.5, 1 and 0.5 weigh g to (0.5 × 3 + 1 × 0 + 0.5 × 2) / 2 = 1.25.
    assert tempo_sql.retime_by([20, 30, 40], [0.5, 1, 0.5], [3, 0, 2]) == pytest.approx(
        [1.2, 0, 0.8]
    )
    assert call(built, "schoen_retime_by", [0] * 8) == [None] * 8


def test_timing_changes_recover_a_known_retiming_and_skip_a_gap(built):
    pivot = np.log(SCHEDULE @ np.exp(0.02 * (SINGLE_AGES + 0.5)) / SCHEDULE.sum()) / 0.02
    query = "select year, previous_year, s, pivot_age, level_factor, misfit from timing_changes"
    assert rows(query, built) == [pytest.approx((2001, 2000, 0.02, pivot, 0.9, 0), abs=1e-9)]


@pytest.mark.parametrize(
    "expression",
    [
        "schoen_m(null, [1], 0)",
        "schoen_m([20], [1], null)",
        "schoen_m([20, 30], [1, null], 0)",
        "schoen_m([20, 30], [0, 0], 0.1)",
        "schoen_m([], [], 0)",
        "schoen_retime([20], null, 0)",
        "schoen_s_for_mean([20, 30], [1, 1], 35)",
        "cohort_shift([2000], [20], [0.1], null)",
    ],
)
def test_null_or_nothing_in_gives_null_out(built, expression):
    assert one(f"select {expression}", built) is None


def test_a_null_row_leaves_its_neighbours_alone(built):
    query = """select schoen_m(a, [1, 1], 0)
        from (values (1, [20, 30]), (2, [null, 1]), (3, null), (4, [30, 40])) t(i, a) order by i"""
    assert rows(query, built) == [(25,), (None,), (None,), (35,)]


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("schoen_m([20, 30], [1], 0)", "schoen_m: rates has 1 values but ages has 2"),
        ("schoen_m([20, 30], [1, -1], 0)", "rates must not be negative"),
        ("schoen_s_for_factor([20, 30], [1, 1], 0)", "factor must be positive"),
        ("cohort_shift([2000], [20], [0.1], 'mode')", "estimator must be one of"),
        ("cohort_shift([2000, 2000], [20, 20], [0.1, 0.1], 'peak_mean')", "same cell twice"),
        ("schoen_retime_by([20, 30], [1, 1], [1, -1])", "g must not be negative"),
        ("tfr_dagger_for_shift([2000], [20], [0.1], [1, 2])", "shifts has 2 values"),
        ("graduate([15, 18], [5, 5], [1, 1])", "must not overlap"),
    ],
)
def test_a_bad_argument_is_named(built, expression, message):
    with pytest.raises(tempo_sql.TempoError, match=message):
        tempo_sql.query(f"select {expression}", warehouse=built)
