"""The yearly summary, on small tables whose figures can be worked out by hand."""

import numpy as np
import pytest

from tempo_sql.readers.facts import fact_table
from tests.helpers import one, rows

AGES = np.arange(15, 50)
WOMEN = 1000.0 + 20 * (AGES - 15)
FIRST = np.maximum(0, 60.0 - 5 * abs(AGES - 26))
LATER = np.maximum(1, 80.0 - 6 * abs(AGES - 32))
BIRTHS, RATES = FIRST + LATER, (FIRST + LATER) / WOMEN
GIRLS = BIRTHS * np.where(AGES < 30, 0.5, 0.45)
ALIVE = 1 - AGES / 200
TOTAL, TFR = BIRTHS.sum(), RATES.sum()
CBR = 1000 * TOTAL / 200_000


def cells(population, measure, values, ages=AGES, **others):
    columns = {"year": 2000, "year_span": 1, "shape": "square", "order_kind": "all"}
    columns |= {"age_kind": "total"} if ages is None else {"age_kind": "closed", "age_width": 1}
    values = np.atleast_1d(values).astype(float)
    columns |= {"population": population, "measure": measure, "age": ages, "value": values}
    return fact_table(len(values), **columns | others)


def in_groups(population, measure, values, starts, **others):
    sums = np.add.reduceat(values, np.subtract(starts, 15))
    widths = np.diff([*starts, 50])
    return cells(population, measure, sums, np.array(starts), age_width=widths, **others)


def counts(population, **others):
    yield cells(population, "births", BIRTHS, **others)
    yield cells(population, "exposure", WOMEN, **others)


def everyone(population, last_age=89):
    """200,000 people in ages 0 to 89 and 90+, beside a subtotal."""
    ages = np.arange(last_age + 1)
    yield cells(population, "total_population", np.full(len(ages), 2200), ages)
    yield cells(population, "total_population", 11_000, 20, age_width=5)
    yield cells(population, "total_population", 2000, 90, age_kind="open_above")


def facts():
    for name in ("full", "bare", "totals", "by age", "holed", "repeated", "mothers' ages"):
        yield from counts(name)
    yield cells("full", "births", FIRST, birth_order=1, order_kind="single")
    yield cells("full", "births", LATER, birth_order=2, order_kind="open")
    yield cells("full", "female_births", GIRLS)
    yield cells("full", "person_years", ALIVE)
    yield cells("full", "total_population", 200_000, None, flags="provisional")

    yield cells("totals", "female_births", 0.48 * TOTAL, None)
    yield in_groups(
        "totals", "person_years", np.full(35, 0.9), range(15, 50, 5), year=1998, year_span=5
    )
    yield cells(
        "totals", "total_population_jan1", [190_000, 210_000], None, year=np.array([2000, 2001])
    )
    yield from everyone("by age")
    yield from everyone("holed", last_age=80)
    yield cells("holed", "female_births", GIRLS[:10], AGES[:10])
    yield cells("holed", "person_years", ALIVE[:20], AGES[:20])
    yield cells("repeated", "total_population", np.full(35, 200_000))
    yield cells("mothers' ages", "total_population", np.full(35, 3000))

    yield cells("stocks", "births", BIRTHS, shape="vertical")
    yield cells("stocks", "person_years", ALIVE)
    for year, scale in ((1999, 0.9), (2000, 1.1)):
        yield cells(
            "stocks", "women_dec31", scale * np.r_[980, WOMEN], np.arange(14, 50), year=year
        )
        yield cells("stocks", "total_population_dec31", scale * 200_000, None, year=year)

    for measure, values in (("births", BIRTHS), ("exposure", WOMEN)):
        yield in_groups("straddling", measure, values, [15, 18, 20, 25, 30, 35, 40])
    yield cells("five years", "births", 5 * BIRTHS, year_span=5)
    for year in range(2000, 2005):
        yield cells("five years", "exposure", WOMEN, year=year)
        yield cells("five years", "total_population", 200_000, None, year=year)
    yield cells("rates", "rate", RATES)
    yield cells("gap", "births", np.delete(BIRTHS, 7), np.delete(AGES, 7))
    yield cells("gap", "exposure", WOMEN)


def figure(built, name, population):
    return one(f"select {name} from period_summary where population = $${population}$$", built)


def by_group(values):
    return values.reshape(7, 5).sum(axis=1)


MEDIAN = np.interp(TFR / 2, RATES.cumsum(), AGES + 1)
TFR_SE = np.sqrt((BIRTHS / WOMEN**2).sum())
SHARE, FEMALE = FIRST.sum() / TOTAL, GIRLS.sum()
FULL = {
    "births": TOTAL,
    "cbr": CBR,
    "gfr": 1000 * TOTAL / WOMEN.sum(),
    "gfr_15_44": 1000 * TOTAL / WOMEN[:30].sum(),
    "median_age": MEDIAN,
    "mac_first_births": np.average(AGES + 0.5, weights=FIRST / WOMEN),
    "first_birth_share": SHARE,
    "sex_ratio": (TOTAL - FEMALE) / FEMALE,
    "grr": (GIRLS / WOMEN).sum(),
    "nrr": (GIRLS / WOMEN) @ ALIVE,
    **{
        f"asfr_{age}_{age + 4}": rate
        for age, rate in zip(AGES[::5], 1000 * by_group(BIRTHS) / by_group(WOMEN), strict=True)
    },
}


def test_each_figure_is_its_formula_and_an_indicator(built):
    found = dict(rows("select indicator, value from indicators where population = 'full'", built))
    assert {name: found.get(name) for name in FULL} == pytest.approx(FULL)


def test_the_standard_errors_are_the_spread_of_poisson_draws(built):
    chance = np.random.default_rng(1)
    first, later = (chance.poisson(mean, (4000, 35)) for mean in (FIRST, LATER))
    births = first + later
    girls, total, rates = chance.binomial(births, GIRLS / BIRTHS), births.sum(1), births / WOMEN
    draws = {
        "births": total,
        "cbr": total / 200,
        "gfr": 1000 * total / WOMEN.sum(),
        "gfr_15_44": 1000 * total / WOMEN[:30].sum(),
        "median_age": [np.interp(f.sum() / 2, f.cumsum(), AGES + 1) for f in rates],
        "mac_first_births": (first / WOMEN) @ AGES / (first / WOMEN).sum(1),
        "first_birth_share": first.sum(1) / total,
        "sex_ratio": total / girls.sum(1) - 1,
        "grr": (girls / WOMEN).sum(1),
        "nrr": (girls / WOMEN) @ ALIVE,
        "asfr_25_29": 1000 * births[:, 10:15].sum(1) / WOMEN[10:15].sum(),
    }
    found = {name: figure(built, f"{name}_se", "full") for name in draws}
    assert found == pytest.approx({name: np.std(draws[name]) for name in draws}, rel=0.04)
    assert figure(built, "grr_se", "bare") == pytest.approx(TFR_SE / 2.05)


@pytest.mark.parametrize(
    ("population", "name", "expected"),
    [
        *[(name, "cbr", CBR) for name in ("totals", "by age", "repeated", "stocks", "five years")],
        *[(name, "cbr", None) for name in ("bare", "holed", "mothers' ages")],
        ("stocks", "gfr", FULL["gfr"]),
        ("five years", "gfr", FULL["gfr"]),
        ("straddling", "gfr", FULL["gfr"]),
        ("straddling", "gfr_15_44", None),
        ("straddling", "asfr_15_19", FULL["asfr_15_19"]),
        ("straddling", "asfr_40_44", None),
        ("gap", "births", None),
        ("gap", "asfr_20_24", None),
        ("rates", "gfr", None),
        ("rates", "median_age", MEDIAN),
        ("rates", "asfr_25_29", 1000 * RATES[10:15].mean()),
        ("bare", "grr", TFR / 2.05),
        ("bare", "sex_ratio", None),
        ("bare", "nrr", None),
        ("totals", "sex_ratio", 52 / 48),
        ("totals", "nrr", 0.48 * 0.9 * TFR),
        ("holed", "sex_ratio", None),
        ("holed", "grr", TFR / 2.05),
        ("holed", "nrr", None),
    ],
)
def test_what_each_kind_of_input_gives(built, population, name, expected):
    assert figure(built, name, population) == pytest.approx(expected)


def test_women_who_reach_an_age_survive_to_their_birthday(built):
    rates = BIRTHS / (0.45 * (WOMEN - 20) + 0.55 * WOMEN) / 2.05
    at_birthday = 1 - (AGES - 0.5) / 200
    assert figure(built, "nrr", "stocks") == pytest.approx(rates @ at_birthday, abs=1e-5)


def test_an_assumed_sex_ratio_is_said(built):
    query = """select population, is_sex_ratio_assumed, message from period_summary
        left join (from findings where "check" = 'assumed_sex_ratio') using (population)
        where population in ('bare', 'full') order by all"""
    bare, full = rows(query, built)
    assert bare[1]
    assert "1.050 boys per girl" in bare[2]
    assert full == ("full", False, None)


def test_the_new_measures_move_no_period_indicator(built):
    query = "select tfr, mac, tfr_se, births, flags from period_indicators where population = '{}'"
    assert rows(query.format("full"), built) == [pytest.approx(*rows(query.format("bare"), built))]


def test_age_groups_divide_sums_and_share_out_the_tfr(built):
    query = "select age, age_width, births, exposure, rate, share_of_tfr from {} order by age"
    for table, births in {
        "age_group_rates where population = 'full'": BIRTHS,
        "age_group_rates_by_order where population = 'full' and birth_order = 1": FIRST,
    }.items():
        grouped, women, rates = by_group(births), by_group(WOMEN), by_group(births / WOMEN)
        expected = [AGES[::5], [5] * 7, grouped, women, grouped / women, rates / rates.sum()]
        found = np.array(rows(query.format(table), built)).T
        assert found == pytest.approx(np.array(expected))


def test_a_group_that_crosses_a_bound_keeps_its_width(built):
    query = (
        "select age, age_width from age_group_rates where population = 'straddling' order by age"
    )
    assert rows(query, built) == [(15, 5), (20, 5), (25, 5), (30, 5), (35, 5), (40, 10)]
