"""Standard errors against repeated draws, and each flag on a series made to deserve it."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

from tempo_sql import gamma_baseline, normal_baseline, simulate, smooth_rise
from tempo_sql.readers.facts import FACT_SCHEMA
from tempo_sql.solvers.cohort_shift import ESTIMATORS, estimate
from tempo_sql.solvers.shift_variance import tfr_dagger_variances
from tempo_sql.solvers.surface import Surface
from tests.helpers import one, rows
from tests.sql.loading import cells, flat, groups, rates
from tests.sql.promises import flags_without_a_reason, nulls_without_a_reason

YEARS = range(1980, 2020)
ORDERS = [gamma_baseline(26, 4, 0.85), gamma_baseline(29, 4, 0.65), gamma_baseline(32, 4, 0.3)]
POSTPONING = {"baseline": ORDERS, "period_shift": lambda year: (year - 2000) / 10}
DRAWS = range(6)
X = np.arange(15, 50) + 0.5


def with_means(population, means, level=1.8):
    return rates(population, 2000, 15, np.array([normal_baseline(m, 4)(X) * level for m in means]))


def facts():
    for seed in DRAWS:
        yield simulate(YEARS, **POSTPONING, women=300, seed=seed).facts(f"district {seed}")
    yield simulate(YEARS, **POSTPONING, women=300, seed=0).facts("twin")
    yield simulate(YEARS, **POSTPONING, women=2e6, seed=0).facts("country")
    yield simulate(YEARS, **POSTPONING, women=2, seed=0).facts("hamlet")
    yield simulate(range(1960, 2020), baseline=ORDERS, quantum=1.25).facts("boom")
    sprint = {"baseline": ORDERS, "period_shift": smooth_rise(1995, 2005, 4)}
    yield simulate(YEARS, **sprint).facts("sprint")
    yield with_means("jump", [28] * 5 + [28.6] * 5)
    yield with_means("low", [30] * 25, 1.1)
    yield with_means("outside", [36] * 25)
    yield rates(
        "first births", 2000, 15, np.full((3, 35), 0.02), birth_order=1, order_kind="single"
    )
    by_hand = [
        *cells("grouped", "births", groups(50)),
        *cells("grouped", "exposure", groups(1000)),
        *(
            cell
            for year in range(2000, 2008)
            for cell in cells("break", "rate", flat(0.05), year, flags={2004: "break"}.get(year))
        ),
    ]
    yield pa.Table.from_pylist(by_hand, FACT_SCHEMA)
    both = simulate(YEARS, women=5000, seed=0)
    yield both.facts("mixed").filter(pc.field("year") < 2015)
    yield rates("mixed", 2015, both.ages[0], both.rates[0, -5:])


def reasons(built, population, indicator, check):
    query = f"""select distinct coalesce(year, cohort) from findings where population = '{population}'
        and indicator = '{indicator}' and "check" = '{check}' and flag is not null order by 1"""
    return [when for (when,) in rows(query, built)]


def test_every_null_of_every_indicator_and_every_flag_has_its_reason(built):
    assert nulls_without_a_reason(built) == []
    assert flags_without_a_reason(built) == []


def test_age_groups_count_as_groups(built):
    """Six groups of 50 births to 1,000 women, with middles 2.5, 7.5 and 12.5 years from the mean."""
    variance = 25 * 50 / 1000**2
    expected = np.sqrt([6 * variance, 2 * variance * (2.5**2 + 7.5**2 + 12.5**2) / 1.5**2])
    query = "select tfr_se, mac_se from period_indicators where population = 'grouped'"
    assert rows(query, built) == [pytest.approx(expected, rel=1e-4)]


def test_printed_rates_have_no_error_and_say_so(built):
    query = """select max(year) filter (tfr_se > 0), max(year) filter (tfr_dagger_se > 0),
        max(year) filter (tfr_bf_all_orders_se > 0) from period_indicators where population = 'mixed'"""
    assert rows(query, built) == [(2014, 2014, 2013)]
    reason = """select message from findings
        where population = 'mixed' and "check" = 'no_standard_error' and indicator = 'tfr'"""
    assert "in 5 years" in one(reason, built)


def test_the_long_table_has_each_error_beside_its_figure_whatever_else_is_loaded(built):
    long = "select standard_error from indicators where population = 'twin' and indicator = '{}'"
    wide = "select {0}_se from period_indicators where population = 'district 0' and {0} > 0"
    for name in ("tfr", "mac", "tfr_bf", "tfr_dagger", "tfr_bf_smoothed"):
        pair = [np.ravel(rows(f"{sql.format(name)} order by year", built)) for sql in (long, wide)]
        assert pair[0] == pytest.approx(pair[1], rel=1e-9)


def test_the_error_of_tfr_dagger_is_a_little_above_that_of_the_tfr(built):
    """On real counts thinned at random, its RMSE is 1.1 to 1.2 times the TFR's."""
    query = "select avg(tfr_dagger_se / tfr_se) from period_indicators where population = 'country'"
    assert 1.05 < one(query, built) < 1.3


def surface(women):
    model = simulate(YEARS, quantum=1.8, cohort_shift=smooth_rise(1950, 1990, 4), women=women)
    is_kept = (model.ages >= 15) & (model.ages <= 49)
    return Surface(model.years, model.ages[is_kept], model.rates[0][:, is_kept])


def tfr_dagger_variance(run, variances, estimator):
    return tfr_dagger_variances([(run, Surface(run.years, run.ages, variances))], estimator)[0]


@pytest.mark.parametrize("estimator", ESTIMATORS[:2])
def test_the_error_of_tfr_dagger_is_the_spread_of_repeated_draws(estimator):
    true, random = surface(women := 20_000), np.random.default_rng(7)
    draws = (random.poisson(true.rates * women) / women for _ in range(200))
    found = [estimate(Surface(true.years, true.ages, draw), estimator).tfr_dagger for draw in draws]
    ratios = np.sqrt(tfr_dagger_variance(true, true.rates / women, estimator)) / np.std(found, 0)
    assert ratios.mean() == pytest.approx(1, abs=0.05)
    assert ratios == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize("cell", [(0, 12), (0, 0), (20, 15), (39, 13), (39, 34)])
def test_the_delta_method_is_the_derivative_of_the_estimator(cell):
    true, step = surface(1), 1e-4
    only = np.zeros_like(true.rates)
    only[cell] = 1
    up, down = (
        estimate(Surface(true.years, true.ages, true.rates + s * only)) for s in (step, -step)
    )
    slope = np.abs(up.tfr_dagger - down.tfr_dagger) / (2 * step)
    assert np.sqrt(tfr_dagger_variance(true, only, "iterated_mean")) == pytest.approx(
        slope, abs=1e-4
    )


def test_a_cohort_is_identified_by_all_its_ages_and_not_only_those_it_shares():
    true = surface(1)
    rates = true.rates.copy()
    rates[:, 18:] = 1e-5  # from 33 on
    rates[0, 18] = 0.05  # but for the cohort that is 33 in the first year
    shift = estimate(Surface(true.years, true.ages, rates), "peak_mean")
    assert true.cohorts[shift.is_identified][0] == YEARS[0] - 32


@pytest.mark.parametrize("name", ["tfr_bf", "tfr_bf_all_orders"])
def test_smoothing_leaves_a_country_alone_and_makes_a_district_usable(built, name):
    query = f"""select sqrt(avg(pow({name} - true_quantum, 2))),
            sqrt(avg(pow({name}_smoothed - true_quantum, 2))),
            max(abs({name} - {name}_smoothed)), avg({name}_smoothed_se), avg({name}_smoothed - true_quantum)
        from period_indicators inner join simulated_quantum using (source, population, year)
        where population like '{{}}'"""
    assert rows(query.format("country"), built)[0][2] < 0.002
    ((raw, smoothed, _, error, bias),) = rows(query.format("district%"), built)
    assert smoothed < 0.1 < 0.3 < raw
    assert abs(bias) < 0.04
    # The truth here is calmer than real series are, so the error is on the safe side.
    assert smoothed < error < 3 * smoothed


def test_a_large_calm_population_has_no_unreliable_figure(built):
    query = "select count(*) from findings where population = 'country' and flag = 'unreliable'"
    assert one(query, built) == 0


def test_few_births_flag_the_raw_correction_and_all_that_follows_from_it(built):
    shares = dict(
        rows(
            """select indicator, avg(cast(flags like '%unreliable%' as double)) from indicators
            where population like 'district%' group by indicator""",
            built,
        )
    )
    assert min(shares[name] for name in ("tfr_bf", "tempo_effect", "tfr_bf_provisional")) > 0.9
    assert max(shares[name] for name in ("tfr", "mac", "tfr_bf_smoothed", "tfr_dagger")) < 0.1
    assert reasons(built, "hamlet", "tfr", "sampling_error") == list(YEARS)
    assert reasons(built, "hamlet", "mac", "sampling_error")


@pytest.mark.parametrize("indicator", ["mac_change", "tfr_bf_all_orders", "tfr_kp_all_orders"])
def test_a_break_or_a_jump_spoils_the_differences_of_two_years(built, indicator):
    assert reasons(built, "break", indicator, "across_break") == [2003, 2004]
    assert reasons(built, "jump", indicator, "across_jump") == [2004, 2005]
    query = "select population, year from findings where \"check\" = 'mac_jump'"
    assert rows(f"{query} and population = 'jump'", built) == [("jump", 2005)]
    assert len(rows(f"{query} and population like 'district%'", built)) <= 3  # of 234, by chance


def test_a_large_r_and_too_many_first_births(built):
    assert 2000 in reasons(built, "sprint", "tfr_bf", "large_tempo")
    assert 2000 in reasons(built, "sprint", "tfr_bf", "far_from_tfr")
    assert 2000 in reasons(built, "sprint", "tfr_kp", "large_tempo")
    assert reasons(built, "boom", "tfr_bf", "first_births_above_one") == list(range(1961, 2019))
    assert 1950 in reasons(built, "boom", "childlessness", "first_births_above_one")


def test_the_ends_of_a_run(built):
    for name in ("tfr_dagger", "momentum_cohort_shift", "tfr_dagger_nowcast"):
        assert reasons(built, "country", name, "series_start") == list(range(1980, 1998))
        assert reasons(built, "country", name, "series_end") == list(range(2010, 2020))
    assert reasons(built, "country", "tfr", "series_end") == []


def test_forecasts_from_where_they_have_failed_or_were_never_tried(built):
    young = reasons(built, "low", "cfr_forecast", "forecast_from_low_fertility")
    assert young == list(range(1989, 1999))
    assert reasons(built, "outside", "cfr_forecast_upper", "forecast_outside_range")
    assert 2024 in reasons(built, "outside", "tfr_dagger_nowcast", "nowcast_outside_range")
