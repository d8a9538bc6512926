"""Cohorts by age, in a population whose women follow known chances of a next birth."""

import numpy as np
import pytest

from tempo_sql.readers.facts import fact_table
from tests.helpers import rows

AGES, YEARS = np.arange(15, 50), np.arange(1950, 2011)
CHANCE = 0.16 * np.exp(-(((AGES - 29) / 7) ** 2))


def lives(cohort):
    """Births by order 1, 2 and 3+ at each age, and the shares with 0, 1 and 2+ children after it.

    Each cohort since 1960 has fewer first births before 30, and the same chances from then on.
    """
    first = CHANCE * np.where(AGES < 30, 1 - max(cohort - 1960, 0) / 50, 1)
    shares, births, after = np.array([1.0, 0, 0]), [], []
    for chances in np.column_stack([first, CHANCE, CHANCE / 4]):
        born = shares * chances
        shares = shares + np.array([-born[0], born[0] - born[1], born[1]])
        births.append(born)
        after.append(shares)
    return np.array(births).T, np.array(after).T


LIVES = {cohort: lives(cohort) for cohort in range(1900, 1997)}


def series(population, shape, years=YEARS, women=None, seed=None, scale=1):
    year, age = np.repeat(years, 35), np.tile(AGES, len(years))
    cells = {"age": age, "cohort": year - age, "year": year if shape == "vertical" else None}
    cells |= {"year_span": 1, "age_width": 1, "age_kind": "closed", "shape": shape}
    rates = np.array([LIVES[c][0][:, a - 15] for c, a in zip(year - age, age, strict=True)]).T
    rates *= scale
    if women:
        rates = np.random.default_rng(seed).poisson(rates * women).astype(float)
        exposure = {"measure": "exposure", "order_kind": "all", "value": float(women)}
        yield fact_table(len(age), population=population, **exposure, **cells)
    for order, kind, values in (
        (None, "all", rates.sum(0)),
        *zip((1, 2, 3), KINDS, rates, strict=True),
    ):
        cells |= {
            "birth_order": order,
            "order_kind": kind,
            "measure": "births" if women else "rate",
        }
        yield fact_table(len(age), population=population, value=values, **cells)


KINDS = ("single", "single", "open")


def facts():
    yield from series("followed", "horizontal")
    yield from series("reached", "vertical")
    yield from series("short", "horizontal", YEARS[-22:])
    yield from series("immigration", "horizontal", YEARS[:45], scale=1.2)
    for seed in range(20):
        yield from series(f"small {seed}", "horizontal", YEARS[-35:], women=1000, seed=seed)


def column(built, name, table, where, population="followed"):
    query = f"""select {name} from {table}
        where population = '{population}' and {where} order by {ORDER[table]}"""
    return np.array(rows(query, built), dtype=float).ravel()


ORDER = {
    "cohort_rates": "age",
    "cohort_rates_by_order": "birth_order, age",
    "family_sizes": "age, children",
    "cohort_indicators": "cohort",
    "cohort_indicators_by_order": "birth_order",
}


def test_rates_cumulate_to_the_end_of_an_age_for_cohorts_seen_from_15(built):
    births = LIVES[1955][0]
    for table, rates in {"cohort_rates": births.sum(0), "cohort_rates_by_order": births}.items():
        assert column(built, "rate", table, "cohort = 1955") == pytest.approx(rates.ravel())
        cumulated = column(built, "cumulative_rate", table, "cohort = 1955")
        assert cumulated == pytest.approx(rates.cumsum(axis=-1).ravel())
        assert np.isnan(column(built, "cumulative_rate", table, "cohort = 1934")).all()


def test_family_sizes_are_the_womens_own_as_far_as_they_have_come(built):
    for cohort, ages in {1961: [40, 45, 50], 1966: [40, 45], 1971: [40], 1972: []}.items():
        expected = LIVES[cohort][1][:, np.array(ages, int) - 16].T.ravel()
        assert column(built, "share", "family_sizes", f"cohort = {cohort}") == pytest.approx(
            expected
        )
    query = "select distinct children, is_open from family_sizes order by all"
    assert rows(query, built) == [(0, False), (1, False), (2, True)]


def test_fertility_by_40_takes_half_of_the_year_in_which_40_is_reached(built):
    births = LIVES[1965][0]
    by_40 = births[:, :25].sum(axis=1)
    for population, expected in {"followed": by_40, "reached": by_40 + births[:, 25] / 2}.items():
        total, orders = (
            column(built, "cfr_at_40", table, "cohort = 1965", population)
            for table in ("cohort_indicators", "cohort_indicators_by_order")
        )
        assert [*total, *orders] == pytest.approx([expected.sum(), *expected])


def test_the_median_age_at_first_birth_counts_the_childless_too(built):
    def median(cohort, population="followed"):
        where = f"cohort = {cohort}"
        return column(built, "median_age_first_birth", "cohort_indicators", where, population)[0]

    expected = np.interp(0.5, 1 - LIVES[1975][1][0], AGES + 1)
    assert median(1975) == pytest.approx(expected)
    assert median(1975, "reached") == pytest.approx(expected - 0.5)
    assert np.isnan(median(1985))


def test_childlessness_to_come_is_exact_where_the_chances_hold(built):
    cohorts = range(1950, 1982)
    truth = np.array([LIVES[cohort][1][0, -1] for cohort in cohorts[:-1]] + [np.nan])
    where = "cohort between 1950 and 1981"
    forecast = column(built, "childlessness_forecast", "cohort_indicators", where)
    assert forecast == pytest.approx(truth, nan_ok=True)
    frozen = LIVES[1980][1][0, 15] - sum(LIVES[2010 - a][0][0, a - 15] for a in range(31, 50))
    assert frozen > truth[-2] + 0.015


def test_a_short_series_borrows_the_childless_of_its_oldest_cohort(built):
    forecast = column(
        built, "childlessness_forecast", "cohort_indicators", "cohort = 1980", "short"
    )
    # The cohort of 1974 is the oldest seen from 15, and is 36 in the last year.
    at_36 = LIVES[1974][1][0, 21]
    later = sum(LIVES[2010 - age][0][0, age - 15] for age in range(37, 50))
    assert forecast == pytest.approx([LIVES[1980][1][0, 21] * (1 - later / at_36)])
    assert forecast == pytest.approx([LIVES[1980][1][0, -1]], abs=0.005)


def test_the_interval_widens_with_the_births_to_come_and_covers_chance(built):
    width = "childlessness_forecast_upper - childlessness_forecast_lower"
    widths = column(built, width, "cohort_indicators", "cohort between 1961 and 1980")
    assert widths[0] == 0
    assert (np.diff(widths) > 0).all()
    query = f"""select fertility_so_far, ({width}) / 2, childlessness_forecast
        from (from cohort_indicators_by_order where birth_order = 1)
        inner join (select * exclude (fertility_so_far) from cohort_indicators) using (population, cohort)
        where population like 'small%' and cohort = 1972"""
    mothers, half_width, forecast = np.array(rows(query, built)).T
    to_come = np.random.default_rng(1).poisson(1000 * LIVES[1972][0][0, 24:].sum(), (200, 1)) / 1000
    assert 0.75 < (abs(1 - mothers - to_come - forecast) <= half_width).mean() < 0.92


def test_there_is_no_forecast_where_older_cohorts_have_no_one_left_childless(built):
    query = """select count(*) filter (childlessness < 0),
            count(childlessness_forecast) filter (age_reached < 49)
        from cohort_indicators where population = 'immigration'"""
    below_zero, forecasts = rows(query, built)[0]
    assert below_zero > 0
    assert forecasts == 0
    warned = rows(
        """select population from findings where "check" = 'negative_family_share'""", built
    )
    assert ("immigration",) in warned
    assert ("followed",) not in warned
