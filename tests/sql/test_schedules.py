"""From published figures to schedules, on cells small enough to check by hand."""

import numpy as np
import pyarrow as pa
import pytest

import tempo_sql
from benchmarks.fit_graduation import RELEASES, fit, schedules_in
from tempo_sql.readers.facts import FACT_SCHEMA
from tempo_sql.solvers.graduation import shipped_shapes
from tests.helpers import one, rows
from tests.real_data import real
from tests.sql.loading import cells, flat, groups


def facts():
    unknown = (None, None, "unknown")
    parts = [
        cells(
            "overlaps",
            "rate",
            flat(0.05)
            | groups(9)
            | {
                (15, 35): 9,
                (None, None, "total"): 1.6,
                (15, 5, "open_below"): 9,
                (44, 1, "open_above"): 9,
            },
        ),
        cells(
            "grouped tail",
            "rate",
            flat(0.05, range(15, 47)) | {(45, 5): 0.01, (50, 5, "open_above"): 0.001},
        ),
        cells(
            "open tail",
            "rate",
            flat(0.05) | {(45, 5, "open_above"): 0.01, (50, 5, "open_above"): 0.002},
        ),
        cells("unknown", "exposure", flat(1000)),
        cells("unknown", "births", flat(100) | {unknown: 300}),
        cells("unknown", "births", flat(60) | {unknown: 180}, birth_order=1, order_kind="single"),
        cells("unknown", "births", flat(20) | {unknown: 60}, birth_order=2, order_kind="open"),
        cells("unknown", "births", flat(20) | {unknown: 60}, order_kind="unknown"),
        cells("grouped births", "births", groups(500)),
        cells("grouped births", "women_midyear", flat(1000)),
        cells("grouped women", "births", flat(100)),
        cells("grouped women", "women_midyear", groups(5000) | {(45, 5, "open_above"): 10**6}),
        cells("grouped women", "births", {46: 7}),
        cells("barren", "rate", flat(0), year=1999),
    ]
    for measure, first_year in (("women_jan1", 2000), ("women_dec31", 1999)):
        for shape in ("square", "vertical"):
            parts.append(cells(f"{measure} {shape}", "births", flat(100), shape=shape))
            for step in (0, 1):
                women = {age: 1000 + 10 * age + 200 * step for age in range(60)}
                parts.append(cells(f"{measure} {shape}", measure, women, first_year + step))
    for step, year in enumerate(range(2000, 2007)):
        parts.append(cells("barren", "rate", flat(0), year))
        parts.append(
            cells(
                "flagged", "rate", flat(0.05), year, flags={3: "break", 6: "provisional"}.get(step)
            )
        )
        parts.append(
            cells("racing", "rate", flat(0) | {20 + 2 * step: 0.9, 21 + 2 * step: 0.1}, year)
        )
        parts.append(
            cells("periods", "rate", flat(0) | {20 + step: 0.9}, 2000 + 5 * step, year_span=5)
        )
        parts.append(
            cells("empty order", "rate", flat(0.03), year, birth_order=1, order_kind="single")
        )
        parts.append(cells("empty order", "rate", flat(0), year, birth_order=2, order_kind="open"))
    yield pa.Table.from_pylist([cell for part in parts for cell in part], FACT_SCHEMA)


def figures(built, population, columns, year=2000):
    query = f"select {columns} from period_indicators where population = '{population}' and year = {year}"
    return rows(query, built)[0]


def checks(built, population):
    return set(
        rows(f"""select "check", year from findings where population = '{population}'""", built)
    )


def test_totals_and_overlapping_groups_are_not_added(built):
    assert figures(built, "overlaps", "tfr, is_graduated") == pytest.approx((1.5, False))
    assert {("differs_from_published_total", 2000), ("age_range", 2000)} <= checks(
        built, "overlaps"
    )


def test_a_group_stands_in_for_single_ages_that_do_not_fill_it(built):
    assert figures(built, "grouped tail", "tfr, flags") == pytest.approx((1.555, "graduated"))
    assert figures(built, "open tail", "tfr") == pytest.approx((1.55,))


def test_unknown_ages_and_orders_are_spread_in_proportion(built):
    shares = figures(built, "unknown", "tfr, births, unknown_age_share, unknown_order_share")
    assert shares == pytest.approx((3.3, 3300, 1 / 11, 0.2))
    query = "select tfr from period_indicators_by_order where population = 'unknown' order by birth_order"
    assert [tfr for (tfr,) in rows(query, built)] == pytest.approx([3.3 * 0.75, 3.3 * 0.25])


@pytest.mark.parametrize("measure", ["women_jan1", "women_dec31"])
@pytest.mark.parametrize(
    ("shape", "exposure", "mid_age"), [("square", 1400, 30.5), ("vertical", 1395, 30)]
)
def test_exposure_from_stocks(built, measure, shape, exposure, mid_age):
    query = f"""select exposure, mid_age from age_specific_rates
        where population = '{measure} {shape}' and age = 30"""
    assert rows(query, built) == [(exposure, mid_age)]


def test_births_and_women_in_different_groups(built):
    assert figures(built, "grouped births", "tfr") == pytest.approx((3,))
    assert figures(built, "grouped women", "tfr") == pytest.approx((3,))
    assert one(
        "select sum(births) from age_specific_rates where population = 'grouped births'", built
    ) == pytest.approx(3000)
    assert ("ages_left_out", 2000) in checks(built, "grouped women")


def test_publishers_flags_reach_the_results(built):
    assert figures(built, "flagged", "flags", 2006) == ("provisional",)
    assert ("break_in_series", 2003) in checks(built, "flagged")


def test_no_adjustment_where_the_mean_age_rises_a_year_per_year(built):
    assert figures(built, "racing", "mac_change, tfr_bf_all_orders", 2003) == pytest.approx(
        (2, None)
    )
    assert ("no_central_difference", 2003) in checks(built, "racing")


def test_longer_periods_are_differenced_per_year(built):
    assert figures(built, "periods", "mac_change, tfr_dagger", 2010) == pytest.approx((0.2, None))


def test_no_births_is_a_tfr_of_zero_and_an_empty_order_adds_nothing(built):
    assert figures(built, "barren", "tfr, mac", 2003) == (0, None)
    assert figures(built, "empty order", "tfr, tfr_bf, tfr_kp", 2003) == pytest.approx(
        (0.9, 0.9, 0.9)
    )


@pytest.mark.parametrize("seed", range(5))
def test_graduation_keeps_each_sum_and_never_goes_negative(built, seed):
    random = np.random.default_rng(seed)
    means = random.random(7) ** 4 * (random.random(7) > 0.2)
    starts = list(range(15, 50, 5))
    single = one(f"select graduate({starts}, {[5] * 7}, {means.tolist()})", built)
    rates = np.array([cell["rate"] for cell in single])
    assert rates.min() >= 0
    assert rates.reshape(7, 5).mean(axis=1) == pytest.approx(means, abs=1e-12)


def test_graduation_recovers_a_smooth_schedule(built):
    truth = tempo_sql.normal_baseline(30, 5)(np.arange(15, 50) + 0.5)
    means = truth.reshape(7, 5).mean(axis=1).tolist()
    single = one(f"select graduate({list(range(15, 50, 5))}, {[5] * 7}, {means})", built)
    assert [cell["rate"] for cell in single] == pytest.approx(truth, abs=0.001)


def test_wide_groups_are_graduated_toward_real_schedules(built):
    """The smoothest curve gives Sweden's teenagers of 1975 half as many births again as they had."""
    lines = real("hfd/sweden-2023/SWE_ASFR.txt").read_text().splitlines()
    rates = dict(line.split()[1:] for line in lines if line.lstrip().startswith("1975"))
    truth = np.array([float(rates[str(age)]) for age in range(15, 50)])
    starts, widths = [15, 25, 30, 35, 40], [10, 5, 5, 5, 10]
    means = (np.add.reduceat(truth, np.subtract(starts, 15)) / widths).tolist()
    single = one(f"select graduate({starts}, {widths}, {means})", built)
    assert sum(cell["rate"] for cell in single[:5]) == pytest.approx(truth[:5].sum(), rel=0.25)


def test_a_schedule_is_graduated_alike_alone_and_among_others(built):
    alone = one("select graduate([15, 25, 35], [10, 10, 1], [0.05, 0.1, 0.02])", built)
    together = one(
        """select graduate_schedules(
            [7, 2, 7, 2, 7, 1, 1, 1], [35, 20, 15, 25, 25, 15, 25, 35], [1, 5, 10, 5, 10, 10, 10, 1],
            [0.02, 0, 0.05, 0, 0.1, 0.3, 0.001, 0.2]
        )""",
        built,
    )
    assert {c["age"]: c["rate"] for c in together if c["schedule"] == 7} == pytest.approx(
        {cell["age"]: cell["rate"] for cell in alone}, abs=1e-12
    )
    assert [cell["rate"] for cell in together if cell["schedule"] == 2] == [0] * 10


def test_the_shipped_shapes_are_those_that_their_script_fits(loaded):
    schedules = schedules_in([loaded(name) for name in RELEASES])
    fitted, shipped = fit(schedules.orders, schedules.shares), shipped_shapes()
    assert np.array([fitted.mean, *fitted.components]) == pytest.approx(
        np.array([shipped.mean, *shipped.components]), abs=0.0011
    )
