import pytest

import tempo_sql
from tests.helpers import rows, run
from tests.plain_tables import TFRS, plain

QUERY = """select population, year, age, count(*) as births, 1000 as exposure
from 'records.csv'
group by all"""


def write_records(folder, **shape):
    frame = plain(**shape)
    records = frame.loc[frame.index.repeat(frame.births), ["population", "year", "age"]]
    records.to_csv(folder / "records.csv", index=False)


def test_a_query_runs_again_at_each_refresh_from_any_folder(tmp_path, warehouse, monkeypatch):
    write_records(tmp_path)
    monkeypatch.chdir(tmp_path)
    zeros = f"""select population, year, age, coalesce(births, 0) as births, 1000 as exposure
    from (select distinct population, year from 'records.csv') cross join range(15, 50) as ages(age)
    left join ({QUERY}) using (population, year, age)"""
    assert run("load", "--sql", zeros, "--source", "register").exit_code == 0
    assert rows(TFRS) == [("A", 2020, 2), ("A", 2021, 2)]
    assert "group by all" in (warehouse / "tempo.toml").read_text()

    (tmp_path / "cron").mkdir()
    write_records(tmp_path / "cron", population="decoy")
    monkeypatch.chdir(tmp_path / "cron")
    assert tempo_sql.refresh().outcome == "unchanged"
    assert run("status", "--check").exit_code == 0
    write_records(tmp_path, years=(2020, 2021, 2022))
    assert tempo_sql.refresh().sources == ["register"]

    write_records(tmp_path, years=(2020, 2021, 2022), scale=20)
    assert (
        "A is held back, and keeps its last good data" in tempo_sql.refresh().failures["register"]
    )
    (tmp_path / "records.csv").unlink()
    assert "records.csv" in tempo_sql.refresh().failures["register"]
    assert rows(TFRS) == [("A", year, 2) for year in (2020, 2021, 2022)]


def test_a_mended_query_overrules_its_first_draft_whose_entry_stays(
    tmp_path, warehouse, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    plain().to_parquet("cells.parquet")
    tempo_sql.load(sql="select * replace (births / 2 as births) from 'cells.parquet'")
    tempo_sql.load(sql="from 'cells.parquet'", accept=True)
    assert (warehouse / "tempo.toml").read_text().count("sql =") == 2
    assert tempo_sql.refresh(force=True).rows_changed == 0
    assert rows(TFRS)[0] == ("A", 2020, 2)


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("copy (select 1) to 'written.csv'", "is not one SELECT"),
        ("with x as (copy (select 1) to 'written.csv') select 1", "is not one SELECT"),
        ("attach 'written.duckdb'; select 1", "is not one SELECT"),
        ("selec 1", "syntax error"),
        (
            "select 'A' as population, 2020 as year, 20 as age, count(*)",
            "'count_star..' is not a known",
        ),
        (
            "select 'A' as population, 2020 as year, 20 as age, 1 as births where false",
            "returns no rows",
        ),
        ("from postgres_scan('host=db password=hunter2', 'public', 't')", "holds a password"),
    ],
)
def test_a_query_that_writes_or_is_wrong_is_refused(tmp_path, monkeypatch, sql, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(tempo_sql.TempoError, match=message) as refusal:
        tempo_sql.load(sql=sql)
    assert "hunter2" not in str(refusal.value)
    assert {file.name for file in tmp_path.rglob("*")} <= {"warehouse", ".lock"}
