"""What `compute` returns goes wherever a warehouse is read, and a frame wherever a file is."""

import pandas as pd
import polars as pl
import pyarrow.parquet
import pytest

import tempo_sql
from tests.helpers import rows, triangular
from tests.outputs.report.reader import embedded_data
from tests.surveys import BASELINE, EDUCATION, expected_cells

RISKS = "select level, relative_risk from relative_risks where factor = 'education'"


@pytest.fixture(scope="module")
def computed():
    """Two parts with a TFR of 2 for 30 years, from 1,000 women at each age."""
    frame = pl.DataFrame(
        {
            "population": name,
            "year": year,
            "age": age,
            "births": 1000 * triangular(year, age),
            "exposure": 1000,
        }
        for name in ("North", "South")
        for year in range(1990, 2020)
        for age in range(12, 56)
    )
    given = {"settings": {"lee_lambda": 0.5}, "scenarios": {"low": {"tfr": {2030: 1.25}}}}
    with tempo_sql.compute(frame, parent="Country", **given) as connection:
        yield connection


def test_every_reader_takes_it_and_leaves_it_as_it_was(computed, warehouse, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    computed.register("wanted", pd.DataFrame({"year": [2000]}))
    tables = computed.sql("show tables").fetchall()
    sql = "select tfr from period_indicators semi join wanted using (year) limit 1"
    assert tempo_sql.query(sql, warehouse=computed).to_pylist() == [{"tfr": pytest.approx(2)}]
    assert "North" in str(embedded_data(tempo_sql.report(warehouse=computed)))
    tempo_sql.export("out", warehouse=computed)
    assert pyarrow.parquet.read_table("out/period_indicators.parquet").num_rows == 3 * 30
    assert "cfr" in str(tempo_sql.backtest(warehouse=computed)).lower()
    (births,) = tempo_sql.plot("North", "births", warehouse=computed).data
    assert births.y == pytest.approx([2000] * 30)
    assert computed.sql("show tables").fetchall() == tables
    assert not warehouse.exists()


def test_it_takes_settings_scenarios_and_a_parent(computed):
    assert computed.sql(
        """select lee_lambda, (select max(tfr) from period_forecasts where scenario = 'low' and year = 2030),
            (select max(births) from period_indicators where population = 'Country')
        from store.settings"""
    ).fetchall() == [pytest.approx((0.5, 1.25, 4000))]
    with pytest.raises(tempo_sql.TempoError, match=r"^'lambda' is not a known setting"):
        tempo_sql.compute(pl.DataFrame(), settings={"lambda": 1})


def test_it_can_be_published(computed, database):
    tempo_sql.publish(database.url, warehouse=computed)
    assert database.run("select count(*) from period_indicators") == [(3 * 30,)]


def test_a_writer_says_that_it_needs_a_folder(computed):
    with pytest.raises(tempo_sql.TempoError, match="must be a folder"):
        tempo_sql.refresh(warehouse=computed)


def test_a_frame_of_cells_is_standardized_and_not_saved(warehouse):
    cells = pd.DataFrame(expected_cells(years=[2000, 2001]))
    options = {"factors": list(BASELINE), "baseline": BASELINE}
    assert tempo_sql.standardize(cells, **options).analyses == ["own"]
    assert dict(rows(RISKS)) == pytest.approx(EDUCATION)
    assert tempo_sql.standardize(cells, **options).outcome == "unchanged"
    assert (tempo_sql.refresh().outcome, tempo_sql.status().problems) == ("unchanged", [])
    assert rows("select file, is_simulated from analyses") == [("the frame", False)]
    assert not (warehouse / "frames").exists()


def test_frames_of_women_and_births_give_what_their_files_give(tmp_path):
    women = pd.DataFrame(
        {"id": range(60), "born": pd.date_range("1975-01-15", periods=60, freq="97D")}
    )
    women["interview"] = pd.Timestamp("2020-06-15")
    births = pd.DataFrame({"id": women.id, "child_birth": women.born + pd.Timedelta(days=9500)})
    women.to_csv(tmp_path / "women.csv", index=False)
    births.to_csv(tmp_path / "births.csv", index=False)
    options = {"age_width": 5, "period_width": 10}
    tempo_sql.standardize(tmp_path / "women.csv", births=tmp_path / "births.csv", **options)
    tempo_sql.standardize(pl.from_pandas(women).lazy(), births=births, **options)
    crude = "select year, tfr_crude from standardized_tfr where analysis = '{}' order by year"
    assert rows(crude.format("own")) == rows(crude.format("women")) != []
