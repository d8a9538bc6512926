import tempfile
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tempo_sql
from tests.helpers import rows
from tests.plain_tables import TFRS, plain

TWO = [("A", 2020, 2), ("A", 2021, 2)]


def test_every_kind_of_frame_is_the_same_input_and_survives_a_forced_refresh(warehouse):
    frame = plain()
    assert tempo_sql.load(frame).sources == ["own"]
    twins = [
        frame.sample(frac=1, random_state=1),
        frame.set_index(["population", "year", "age"])[["births", "exposure"]].reset_index(),
        pl.from_pandas(frame),
        pl.from_pandas(frame).lazy(),
        pa.table(frame),
        duckdb.connect().from_df(frame),
    ]
    assert {tempo_sql.load(twin).outcome for twin in twins} == {"unchanged"}
    moved = warehouse.rename(warehouse.with_name("moved"))
    assert tempo_sql.refresh(warehouse=moved, force=True).rows_changed == 0
    assert rows(TFRS, moved) == TWO


def test_frames_add_up_and_one_that_is_wholly_replaced_is_kept(warehouse):
    tempo_sql.load(plain().drop(columns="births"))
    tempo_sql.load(plain().drop(columns="exposure"))
    tempo_sql.load(plain(scale=1.05).drop(columns="exposure"), accept=True)
    assert rows(TFRS) == [("A", 2020, 2.1), ("A", 2021, 2.1)]
    assert len(list((warehouse / "frames").iterdir())) == 3
    assert tempo_sql.refresh().outcome == "unchanged"


def test_a_frame_that_fails_an_audit_leaves_nothing(warehouse):
    with pytest.raises(tempo_sql.TempoError, match="impossible rate"):
        tempo_sql.load(plain(scale=100))
    assert [file.name for file in warehouse.iterdir()] == [".lock"]


def test_compute_gives_every_table_in_memory_and_leaves_no_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    miscoded = plain()[:1].assign(age=99, births=50)
    frame = pd.concat([plain(), miscoded]).groupby(["population", "year", "age"]).sum()
    results = tempo_sql.compute(frame)
    ((warning,),) = results.sql(
        "select message from findings where \"check\" = 'reader_remark'"
    ).fetchall()
    assert "50 births at an impossible age, such as 99" in warning
    assert list(Path().iterdir()) == []
    assert results.sql(TFRS).fetchall() == results.cursor().execute(TFRS).fetchall()
    assert results.sql(TFRS).fetchall() == [("A", 2020, 2.05), ("A", 2021, 2)]
    assert results.sql(
        "select count(*) from indicators_after_run(1) where indicator = 'tfr'"
    ).fetchall() == [(2,)]
    assert isinstance(results.table("cohort_indicators").df(), pd.DataFrame)
