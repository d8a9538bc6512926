"""Cohorts by age against HFD's own files, and childlessness to come against what came."""

import numpy as np
import pytest

import tempo_sql
from benchmarks import childlessness
from tests.helpers import rows
from tests.real_data import real
from tests.sql.hfd.figures import ours, published

ORDERS = {1: "1", 2: "2", 3: "3", 4: "4", 5: "5p"}


def cumulated(file):
    """HFD's figure at the start of an age is ours at the end of the one before."""
    lines = (line.split() for line in real(f"hfd/{file}").read_text().splitlines()[3:])
    return {
        (int(line[0]), int(line[1]) - 1, order): float(text)
        for line in lines
        for order, text in enumerate(line[2:])
        if text != "." and line[1].isdigit() and 16 <= int(line[1]) <= 50
    }


@pytest.mark.parametrize(
    ("file", "table", "order"),
    [("ccfrVH", "cohort_rates", "0"), ("ccfrVHbo", "cohort_rates_by_order", "birth_order")],
)
def test_cumulative_rates(loaded, file, table, order):
    query = f"select cohort, age, {order}, cumulative_rate from {table}"
    found = {tuple(key): value for *key, value in rows(query, loaded("east-germany-2019"))}
    theirs = cumulated(f"east-germany-2019/DEUTE{file}.txt")
    theirs = {key: value for key, value in theirs.items() if (key[2] == 0) == (order == "0")}
    assert len(theirs) > 1000
    assert {key: found.get(key) for key in theirs} == pytest.approx(theirs, abs=0.001)


def test_fertility_by_40(loaded):
    warehouse, folder = loaded("east-germany-2019"), "east-germany-2019/DEUTE"
    theirs = published(f"{folder}tfrVH.txt", "CCF40", "DEUTE")
    assert ours(warehouse, "cfr_at_40", "cohort_indicators") == pytest.approx(theirs, abs=0.001)
    for order, name in ORDERS.items():
        found = ours(warehouse, "cfr_at_40", "cohort_indicators_by_order", f"birth_order = {order}")
        theirs = published(f"{folder}tfrVHbo.txt", f"CCF40_{name}", "DEUTE")
        assert found == pytest.approx(theirs, abs=0.001)


def test_family_sizes_give_hfds_progression_ratios_and_childlessness(loaded):
    query = """select population, cohort, list(share order by children) from family_sizes
        where age = 50 group by all"""
    sizes = {(code, cohort): shares for code, cohort, shares in rows(query, loaded("all-2014"))}
    mothers = published("all-2014/tfrVHbo.txt", "CCF1")
    cohorts = sorted(sizes.keys() & mothers.keys())
    assert len(cohorts) == 75
    shares = np.array([sizes[key] for key in cohorts])
    assert shares[:, 0] == pytest.approx([1 - mothers[key] for key in cohorts], abs=0.005)
    at_least = shares[:, ::-1].cumsum(axis=1)[:, ::-1]
    for parity in range(4):
        theirs = published("all-2014/pprVHbo.txt", f"PPR{parity}_{parity + 1}")
        ratios = at_least[:, parity + 1] / at_least[:, parity]
        assert round(abs(ratios - [theirs[key] for key in cohorts]).max(), 3) <= 0.009


def test_the_fertility_tables_mean_ages(loaded):
    warehouse = loaded("all-2014")
    theirs = published("all-2014/pmab.txt", "TMAB")
    assert ours(warehouse, "table_mac") == pytest.approx(theirs, abs=0.006)
    for order, name in ORDERS.items():
        found = ours(warehouse, "table_mac", "period_indicators_by_order", f"birth_order = {order}")
        assert found == pytest.approx(published("all-2014/pmab.txt", f"TMAB{name}"), abs=0.012)


def test_us_childlessness_is_known_at_40_for_ten_cohorts_more(loaded):
    query = """select age, max(cohort) from family_sizes
        where population = 'USA' and children = 0 group by age order by age"""
    assert rows(query, loaded("usa-2021")) == [(40, 1979), (45, 1974), (50, 1969)]


def test_childlessness_to_come_beats_frozen_rates_at_30(loaded):
    seen = tempo_sql.query(childlessness.FIRST_BIRTHS, warehouse=loaded("all-2014"))
    cases = childlessness.trials(seen).to_pandas().query("age_seen == 30")
    assert len(cases) > 100
    error, frozen = (abs(cases[name] - cases.truth).mean() for name in ("childless", "frozen"))
    assert error < frozen
    assert 0.7 < cases.truth.between(cases.childless_lower, cases.childless_upper).mean() < 0.95
