"""Pooled estimates against a known truth, and what a refresh does to them."""

import numpy as np
import pyarrow.compute as pc
import pyarrow.csv
import pytest

import tempo_sql
from benchmarks import small_areas
from tempo_sql.simulation.districts import TRUTHS, District, simulate_districts
from tempo_sql.solvers.pooling import pool
from tempo_sql.store import audits, batches
from tests.helpers import rows
from tests.nights import Night, nightly
from tests.real_data import real
from tests.sql.test_properties import assert_same_results


def test_the_thinned_swedish_counties_meet_their_targets():
    real("groups/swedish_counties.csv")
    (scores,) = small_areas.scores(small_areas.swedish_counties(), draws=1)
    assert [scores[size].own_rates for size in scores] == pytest.approx(
        [0.265, 0.128, 0.057], rel=0.1
    )
    assert scores[200].pooled < scores[200].own_rates / 2
    for size, mean_age in zip(scores, (0.23, 0.15, 0.11), strict=True):
        assert scores[size].pooled <= small_areas.LARGEST_RMSE[size]
        assert 0.88 <= scores[size].coverage <= 0.98
        assert scores[size].pooled_mean_age < mean_age


def test_a_lasting_difference_and_a_sudden_change_are_kept():
    truth = np.zeros((20, 30))
    truth[0], truth[1, 15:] = 0.7, -0.35
    values = truth + np.random.default_rng(0).normal(0, 0.07, truth.shape)
    pooled, variance = pool(np.arange(30.0), values, np.full(truth.shape, 0.07**-2), 0.3)
    assert np.abs(pooled - truth)[:2].max() < 0.07
    assert np.sqrt(np.mean((pooled - truth)[2:] ** 2)) < 0.01
    assert np.mean(np.abs(pooled - truth) <= 1.96 * np.sqrt(variance)) > 0.95


def test_a_group_with_hardly_any_births_is_not_drawn_to_the_others():
    values, precisions = np.zeros((10, 12)), np.full((10, 12), 1000.0)
    values[0], precisions[0] = -4, 1
    pooled, variance = pool(np.arange(12.0), values, precisions, 0.3)
    assert (np.abs(pooled[0] + 4) < np.sqrt(variance[0])).all()


def test_two_areas_in_one_year_still_have_an_error():
    _, variance = pool(np.zeros(1), np.zeros((2, 1)), np.full((2, 1), 100.0), 0.3)
    assert (np.sqrt(variance) > 0.05).all()
    assert (variance < 0.01).all()


@nightly
def test_a_small_part_inherits_the_poisson_error_of_its_parent(source):
    """The same hamlets lie in two parents of one schedule, of which the larger has hardly any error."""
    ages, hamlets = range(15, 45), [f"H{n}" for n in range(20)]
    sizes = dict.fromkeys(hamlets, 1) | {"Small": 20, "Large": 20_000}
    cells = [
        f"{name},2000,{age},1,{size},{20 * size}" for name, size in sizes.items() for age in ages
    ]
    parts = [f"{hamlet},{parent}" for hamlet in hamlets for parent in ("Small", "Large")]
    files = source.folder / "cells.csv", source.folder / "parts.csv"
    files[0].write_text("\n".join(["population,year,age,age_width,births,exposure", *cells]))
    files[1].write_text("\n".join(["population,parent", *parts]))
    source.add(*files)
    yield Night()
    variance = dict(
        source.rows("select parent, avg(tfr_se ^ 2) from area_estimates group by parent")
    )
    of_small = len(ages) * 20 / (20 * 20) ** 2  # at each age, births over women squared
    assert variance["Small"] - variance["Large"] == pytest.approx(of_small, rel=0.1)


def write_districts(file, factor=1):
    districts = {name: District(2000) for name in "ABCD"}
    table = simulate_districts(districts, range(2000, 2012), seed=1).drop_columns(TRUTHS)
    is_changed = pc.and_(pc.equal(table["population"], "A"), pc.equal(table["year"], 2011))
    births = table["births"].to_numpy() * np.where(is_changed, factor, 1)
    pyarrow.csv.write_csv(table.drop_columns("births").append_column("births", [births]), file)
    return file


def write_country(folder, factor=1):
    folder.mkdir(exist_ok=True)
    (folder / "parts.csv").write_text("population,parent\nA,P\nB,P\nC,Q\nD,Q\nP,N\nQ,N\n")
    return [write_districts(folder / "districts.csv", factor), folder / "parts.csv"]


def load_country(folder, factor=1):
    tempo_sql.load(write_country(folder, factor), source="de/s", warehouse=folder / "warehouse")
    return folder / "warehouse"


@pytest.fixture
def country(restored):
    return restored(load_country)


def test_a_changed_district_recomputes_only_itself_and_its_parents(country, tmp_path, monkeypatch):
    computed, end = [], batches.Batch._end

    def noting(batch, cursor):
        if "population" in batch._scope:
            computed.extend(cursor.execute(f"select population from {batch._members}").fetchall())
        end(batch, cursor)

    write_districts(country / "districts.csv", 1.02)
    with monkeypatch.context() as patch:
        patch.setattr(batches.Batch, "_end", noting)
        assert tempo_sql.refresh().outcome == "done"
    assert sorted(computed) == [("A",), ("N",), ("P",)]
    assert_same_results(load_country(tmp_path / "anew", 1.02), country / "warehouse")


@nightly
def test_a_held_back_district_leaves_its_parents_without_that_year(source):
    source.add(*write_country(source.folder))
    yield Night()
    write_districts(source.folder / "districts.csv", 3)
    yield Night(fails=True)
    assert source.rows("select population from held_back") == [("A",)]
    assert source.rows(
        "select population, year from period_indicators where tfr is null order by all"
    ) == [
        ("N", 2011),
        ("P", 2011),
    ]
    assert "A, one of its parts, is held back" in source.one(
        """select message from findings where population = 'N' and "check" = 'missing_part'"""
    )
    write_districts(source.folder / "districts.csv")
    yield Night()
    assert source.one("select count(*) from period_indicators where tfr is null") == 0


@nightly
def test_parents_go_with_their_list_of_parts(source):
    source.add(*write_country(source.folder))
    yield Night()
    (source.folder / "parts.csv").write_text("population,parent\nA,P\nB,P\n")
    yield Night()
    assert source.rows("select population from populations where is_sum_of_parts") == [("P",)]
    assert source.rows("select distinct parent from area_estimates") == [("P",)]


def test_a_fault_that_only_a_sum_shows_holds_back_its_changed_parts(country, monkeypatch):
    """Accepting the parent lets them in, though the source's name has a slash."""

    def of_sources(draft, real=audits.of_sources):
        return real(draft) | {"de/s": [audits.Offence("de/s", "P", "invented", "P is wrong", True)]}

    monkeypatch.setattr(audits, "of_sources", of_sources)
    write_districts(country / "districts.csv", 1.02)
    assert "P is wrong" in tempo_sql.refresh().failures["de/s"]
    assert rows("select population, since_run, audit from held_back") == [("A", 2, "invented")]
    assert tempo_sql.refresh(accept="de/s/P").outcome == "done"
    assert rows("select population from held_back") == []


@nightly
def test_parts_may_be_loaded_one_by_one(source):
    for name in "AB":
        table = simulate_districts({name: District(2000)}, range(2000, 2003), seed=1)
        pyarrow.csv.write_csv(table.drop_columns(TRUTHS), file := source.folder / f"{name}.csv")
        source.add(file, parent="N")
        yield Night()
    assert source.one("select max(exposure) from age_specific_rates where population = 'N'") == 4000
