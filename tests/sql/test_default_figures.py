"""Unfinished and projected years, rare orders, births beside printed rates, and small populations."""

from datetime import datetime

import numpy as np
import pyarrow as pa
import pytest

import tempo_sql
from tempo_sql.readers.facts import FACT_SCHEMA
from tests.helpers import one, rows
from tests.nights import Night, nightly
from tests.outputs.report.reader import embedded_data
from tests.sql import promises
from tests.sql.loading import cells, flat, groups, rates

SHAPE = tempo_sql.normal_baseline(30, 5)(np.arange(15, 50) + 0.5)
WOMEN = 200  # of each age, in a population the size of Liechtenstein's
SMALL = [f"small {number}" for number in range(12)]


def order(number, kind="single"):
    return {"birth_order": number, "order_kind": kind}


def facts():
    parts = []
    for step, year in enumerate(range(2000, 2012)):
        for name in ("observed", "with projections"):
            parts.append(cells(name, "rate", flat(0.05) | {20 + step: 0.06}, year))
    for year in (2012, 2013):
        future = flat(0.01) | {40: 0.5}
        parts.append(cells("with projections", "rate", future, year, flags="projected,unfinished"))
    parts += [
        cells("outdated", "rate", flat(0.05), 2000),
        cells("outdated", "rate", flat(0.09), 2001, flags="projected"),
        cells("overtaken", "rate", flat(0.09), flags="projected,unfinished"),
        cells("overtaken", "births", groups(250)),
        cells("overtaken", "women_midyear", flat(1000), flags="projected"),
        cells("rates and births", "rate", groups(0.05)),
        cells("rates and births", "births", groups(250)),
        cells("rates and women", "rate", flat(0.05)),
        cells("rates and women", "women_midyear", flat(1000)),
        cells("rates and a total", "rate", flat(0.05)),
        cells("rates and a total", "births", {(None, None, "total"): 1500}),
        cells("rates and other groups", "rate", flat(0.05)),
        cells("rates and other groups", "births", groups(500, 10)),
        cells("all three", "rate", groups(0.0504)),
        cells("all three", "births", groups(250)),
        cells("all three", "women_midyear", groups(5000)),
    ]
    for step, year in enumerate((2000, 2001, 2002)):
        for name in ("pooled", "rare", "common"):
            parts.append(cells(name, "rate", flat(0.05), year, **order(1)))
        for number in (2, 3, 4):
            parts.append(cells("pooled", "rate", flat(0.01), year, **order(number)))
        parts.append(cells("pooled", "rate", flat(0) | {35: 0.09}, year, **order(5)))
        leaping = {30 + 2 * step: 0.01}
        parts.append(cells("pooled", "rate", flat(0) | leaping, year, **order(6, "open")))
        parts.append(cells("rare", "rate", flat(0) | leaping, year, **order(2, "open")))
        parts.append(
            cells("common", "rate", flat(0) | {30 + 2 * step: 0.1}, year, **order(2, "open"))
        )
        parts.append(cells("no births", "exposure", flat(10), year))
        for kind in (order(1), order(2, "open")):
            parts.append(cells("no births", "births", flat(0 if step == 1 else 1), year, **kind))
    yield pa.Table.from_pylist([cell for part in parts for cell in part], FACT_SCHEMA)

    random = np.random.default_rng(0)
    for name, women in [*((name, WOMEN) for name in SMALL), ("large", 100_000)]:
        yield rates(name, 2000, 15, random.poisson(1.5 * SHAPE * women, (12, 35)) / women)


def figures(built, population, columns, year=2000):
    where = f"population = '{population}' and year = {year}"
    return rows(f"select {columns} from period_indicators where {where}", built)


def checks(warehouse, population):
    query = f"""select "check", year from findings where population = '{population}'"""
    return set(rows(query, warehouse))


def test_a_projection_is_shown_flagged_and_changes_no_observed_figure(built):
    assert figures(built, "with projections", "tfr, flags, tfr_dagger", 2013) == [
        (pytest.approx(0.79), "projected", None)
    ]
    for table, kept in [
        ("indicators", "year < 2012"),
        ("latest_indicators", "true"),
        ("indicators_by_cohort", "true"),
    ]:
        query = f"""select * exclude (population) replace (round(value, 9) as value) from {table}
            where population = '{{}}' and {kept} order by all"""
        mixed, observed = (rows(query.format(p), built) for p in ("with projections", "observed"))
        assert observed
        assert mixed == [pytest.approx(row) for row in observed]


def test_a_projection_of_a_year_that_has_ended_gives_way_or_gives_nothing(built):
    assert figures(built, "outdated", "tfr", 2001) == []
    assert ("outdated_projection", 2001) in checks(built, "outdated")
    assert figures(built, "overtaken", "tfr, flags") == [
        (pytest.approx(1.5), "estimated,graduated")
    ]


@pytest.mark.parametrize(
    ("population", "births"),
    [
        ("rates and births", 1500),
        ("rates and women", None),
        ("rates and a total", 1500),
        ("rates and other groups", 1500),
        ("all three", 1500),
    ],
)
def test_counts_beside_printed_rates_are_kept_and_give_the_standard_error(
    built, population, births
):
    assert figures(built, population, "tfr, births, tfr_se") == [
        pytest.approx((1.5, births, 1.5 / 1500**0.5))
    ]


def test_the_highest_orders_share_the_tempo_of_their_pool(built):
    # A tenth of the pool is two years older each year, so its r is 0.2.
    assert figures(built, "pooled", "tfr_bf", 2001) == [pytest.approx((2.4 + 0.1 / 0.8,))]
    query = """select tfr_bf from period_indicators_by_order
        where population = 'pooled' and year = 2001 and birth_order > 4 order by birth_order"""
    assert [value for (value,) in rows(query, built)] == pytest.approx([0.09 / 0.8, 0.01 / 0.8])


def test_only_a_rare_order_enters_unadjusted(built):
    assert figures(built, "rare", "tfr_bf, tfr_kp", 2001) == [pytest.approx((1.51, 1.51))]
    assert figures(built, "rare", "tfr_bf_provisional", 2002) == [pytest.approx((1.51,))]
    assert ("rare_order_unadjusted", 2001) in checks(built, "rare")
    assert figures(built, "common", "tfr_bf, tfr_kp", 2001) == [(None, None)]


def test_a_year_without_births_has_a_tfr_of_zero_in_every_order(built):
    assert figures(built, "no births", "tfr, births, mac", 2001) == [(0, 0, None)]
    query = (
        "select tfr from period_indicators_by_order where population = 'no births' and year = 2001"
    )
    assert rows(query, built) == [(0,), (0,)]


def test_the_scatter_of_printed_rates_tells_that_a_population_is_small(built):
    small = "from period_indicators where population like 'small%'"
    assert one(f"select avg(tfr_se) {small}", built) == pytest.approx((1.5 / WOMEN) ** 0.5, rel=0.1)
    raw, smoothed = rows(
        f"select avg(abs(tfr_bf_all_orders - 1.5)), avg(abs(tfr_bf_all_orders_smoothed - 1.5)) {small}",
        built,
    )[0]
    assert smoothed < raw / 3
    flagged = """select distinct population from findings
        where "check" = 'sampling_error' and indicator = 'tfr_bf_all_orders'"""
    assert {name for (name,) in rows(flagged, built)} >= set(SMALL)
    assert ("estimated_standard_error", None) in checks(built, SMALL[0])
    assert figures(built, "large", "tfr_se") == [(None,)]


def test_every_null_and_flag_has_its_reason(built):
    assert promises.nulls_without_a_reason(built) == []
    assert promises.flags_without_a_reason(built) == []


def test_a_count_of_july_is_no_year_until_it_is_delivered_again_after_the_year(
    tmp_path, monkeypatch
):
    def deliver(births):
        counts = {2029: 50, 2030: births}
        lines = [f"A,{year},{age},{counts[year]},1000" for year in counts for age in range(15, 45)]
        file.write_text("\n".join(["population,year,age,births,exposure", *lines]))

    def set_clock(*day):
        clock = type("Clock", (datetime,), {"now": staticmethod(lambda zone: datetime(*day))})
        monkeypatch.setattr("tempo_sql.store.inputs.datetime", clock)

    file, warehouse = tmp_path / "births.csv", tmp_path / "warehouse"
    years = "select year, round(tfr, 6) from period_indicators order by year"
    set_clock(2030, 7, 2)
    deliver(25)
    tempo_sql.load(file, source="s", warehouse=warehouse)
    assert rows(years, warehouse) == [(2029, 1.5)]
    assert ("running_year", 2030) in checks(warehouse, "A")
    assert one("select sum(value) from lexis_fact where measure = 'births'", warehouse) == 2250

    set_clock(2031, 1, 1)
    tempo_sql.refresh(warehouse=warehouse)
    assert rows(years, warehouse) == [(2029, 1.5)]

    deliver(49)
    assert tempo_sql.refresh(warehouse=warehouse).outcome == "done"
    assert rows(years, warehouse) == [(2029, 1.5), (2030, 1.47)]


def test_rates_of_years_to_come_are_projected(tmp_path):
    lines = [f"A,{year},{age},0.05" for year in (2020, 2099) for age in range(15, 45)]
    (tmp_path / "rates.csv").write_text("\n".join(["population,year,age,rate", *lines]))
    tempo_sql.load(tmp_path / "rates.csv", source="s", warehouse=tmp_path / "w")
    query = "select year, flags from {} where indicator = 'tfr' order by year"
    assert rows(query.format("indicators"), tmp_path / "w") == [(2020, None), (2099, "projected")]
    assert rows(query.format("latest_indicators"), tmp_path / "w") == [(2020, None)]
    tempo_sql.report(tmp_path / "report.html", warehouse=tmp_path / "w")
    assert "In 2020 the total fertility rate was" in str(embedded_data(tmp_path / "report.html"))


def table(file, **figures):
    lines = [f"A,2020,{age},{','.join(map(str, figures.values()))}" for age in range(15, 45)]
    file.write_text("\n".join([f"population,year,age,{','.join(figures)}", *lines]))
    return file


@nightly
def test_the_newest_women_or_rates_count_and_those_that_do_not_say_so(source):
    unused = """select regexp_extract(message, 'loaded as (\\w+)', 1) from findings
        where "check" = 'unused_figures' order by 1"""
    for name, figures, tfr, kinds in [
        ("first", {"births": 50, "exposure": 1000, "rate": 0.0501}, 1.5, []),
        ("rebased", {"women_midyear": 960}, 1.5625, [("exposure",)]),
        ("corrected", {"rate": 0.051}, 1.53, [("births",), ("exposure",)]),
    ]:
        source.add(table(source.folder / f"{name}.csv", **figures))
        yield Night(accept=True)
        assert source.one("select tfr from period_indicators") == pytest.approx(tfr)
        assert source.rows(unused) == kinds


@nightly
def test_every_figure_of_a_series_that_is_held_back_is_flagged_until_it_is_mended(source):
    def deliver(factor):
        lines = [
            f"{name},{year},{age},{50 * (factor if name == 'A' else 1)},1000"
            for name in "AB"
            for year in range(2010, 2021)
            for age in range(15, 45)
        ]
        file.write_text("\n".join(["population,year,age,births,exposure", *lines]))
        return file

    file = source.folder / "births.csv"
    tables = ("indicators", "indicators_by_cohort", "latest_indicators", "period_forecasts")
    flagged = (
        "select distinct population, coalesce(flags, '') like '%held_back%' from {} order by 1"
    )
    source.add(deliver(1))
    yield Night()
    for factor in (3, 1):
        deliver(factor)
        yield Night(fails=factor == 3)
        for name in tables:
            assert source.rows(flagged.format(name)) == [("A", factor == 3), ("B", False)]
        found = source.rows("""select "check", year from findings where population = 'A'""")
        assert (("held_back", None) in found) == (factor == 3)
